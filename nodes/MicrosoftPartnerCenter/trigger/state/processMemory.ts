import { BoundedMap } from '../../plumbing/common/boundedMap';
import type { Mutex } from '../../plumbing/common/mutex';
import { unwrap } from '../../plumbing/common/problem';
import { RateLimitedLog } from '../../plumbing/common/rateLimitedLog';
import type { Clock } from '../../plumbing/common/time';
import { EventMemory } from '../relay/eventMemory';
import type { Reach } from '../relay/ownRoutes';
import { RelayQueues } from '../relay/relayQueue';
import { SharedConfirmations } from '../relay/sharedConfirmation';
import { SignerStore } from '../signature/signerStore';
import { parseTrust, type TrustOptions } from '../signature/trust';
import { CheckRound } from './checkRound';
import type { Errand } from './errand';
import { Gaps } from './gaps';
import { Refusals } from './refusals';
import { RepeatFilter } from './repeatFilter';
import type { SavedState } from './savedState';
import { TurnedAway } from './turnedAway';

const REMEMBERED = { events: 10_000, states: 10_000, triggers: 200, trustSettings: 100 };

/** n8n keeps nothing for a node between its calls. This is all that a process does, until it restarts. */
export class ProcessMemory {
	/** A retry goes only to those who missed it, or each would be one more execution for a busy n8n. */
	readonly events = new EventMemory(REMEMBERED.events);
	readonly relayQueues = new RelayQueues<Reach>();
	readonly sharedConfirmations: SharedConfirmations;
	readonly deliveryLog: RateLimitedLog;
	/** `webhook()` can store nothing without an execution, so what it has to report waits in these. */
	readonly refusals: Refusals;
	readonly turnedAway: TurnedAway;
	readonly gaps: Gaps;
	/** Reports whose execution n8n could not start. */
	readonly unsentReports = new BoundedMap<string, Errand[]>(REMEMBERED.triggers);
	/** When each trigger last took a verified delivery, which shows that n8n can be reached. */
	readonly lastDeliveries = new BoundedMap<string, number>(REMEMBERED.triggers);
	/** The timer cannot store static data, and static data does not follow a renamed node. */
	readonly newestStates = new BoundedMap<string, SavedState>(REMEMBERED.states);
	/** n8n starts the timer beside the hook that brings a trigger back, and a check must not overtake that. */
	readonly resumings = new BoundedMap<string, 'running' | 'done'>(REMEMBERED.states);
	/** Each trigger's newest `create` or `delete`. The work of an older one may still be going on. */
	readonly newestHooks = new BoundedMap<string, symbol>(REMEMBERED.states);
	/** The triggers whose next `delete` only clears up after a `create` that threw. */
	readonly refusedPublishes = new Set<string>();
	private readonly signerStores = new BoundedMap<string, SignerStore>(REMEMBERED.trustSettings);
	private readonly repeatFilters = new BoundedMap<string, RepeatFilter>(REMEMBERED.triggers);
	private readonly rounds = new BoundedMap<string, CheckRound>(REMEMBERED.triggers);
	private readonly now: () => number;

	constructor(
		clock: Clock,
		readonly registrationTurns: Mutex,
	) {
		this.now = () => clock.now();
		this.sharedConfirmations = new SharedConfirmations(this.now);
		this.deliveryLog = new RateLimitedLog(this.now);
		this.gaps = new Gaps(this.now);
		this.refusals = new Refusals(this.now);
		this.turnedAway = new TurnedAway(this.events, this.now);
	}

	/** One store a trust setting, so that a root which one workflow trusts never vouches for another. */
	signerStore(options: TrustOptions): SignerStore {
		const { certificateUrlPrefixes = '', trustedRoots = '' } = options;
		const key = `${certificateUrlPrefixes.length}:${certificateUrlPrefixes}${trustedRoots}`;
		let store = this.signerStores.get(key);
		if (!store) {
			store = new SignerStore(unwrap(parseTrust(options)), this.now);
			this.signerStores.set(key, store);
		}
		return store;
	}

	repeatFilter(triggerId: string): RepeatFilter {
		const filter = this.repeatFilters.get(triggerId) ?? new RepeatFilter();
		this.repeatFilters.set(triggerId, filter);
		return filter;
	}

	round(key: string, minute: number): CheckRound {
		const current = this.rounds.get(key);
		const round = current?.minute === minute ? current : new CheckRound(minute);
		this.rounds.set(key, round);
		return round;
	}
}
