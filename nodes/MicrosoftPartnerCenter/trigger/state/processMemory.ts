import { BoundedMap } from '../../common/boundedMap';
import { unwrap } from '../../common/problem';
import { RateLimitedLog } from '../../common/rateLimitedLog';
import { EventMemory } from '../../relay/eventMemory';
import type { Reach } from '../../relay/ownRoutes';
import { RelayQueues } from '../../relay/relayQueue';
import { SharedConfirmations } from '../../relay/sharedConfirmation';
import { SignerStore } from '../../signature/signerStore';
import { parseTrust, type TrustOptions } from '../../signature/trust';
import { Refusals } from './refusals';
import { RepeatFilter } from './repeatFilter';
import { TurnedAway } from './turnedAway';

// n8n keeps nothing for a node between deliveries. What is here lasts as long as the process.

const REMEMBERED_EVENTS = 10_000;
const REMEMBERED_TRUST_SETTINGS = 100;
const REMEMBERED_TRIGGERS = 200;

export const eventMemory = new EventMemory(REMEMBERED_EVENTS);
export const relayQueues = new RelayQueues<Reach>();
export const deliveryLog = new RateLimitedLog(Date.now);
export const refusals = new Refusals(Date.now);
export const turnedAway = new TurnedAway(eventMemory, Date.now);
/** When each trigger last took a verified delivery, which shows that n8n can be reached. */
export const lastDeliveries = new BoundedMap<string, number>(REMEMBERED_TRIGGERS);
/** n8n starts the timer beside the hook that brings a trigger back, and a check must not overtake that. */
export const resumings = new BoundedMap<string, 'running' | 'done'>(10_000);
export const sharedConfirmations = new SharedConfirmations(Date.now);

const signerStores = new BoundedMap<string, SignerStore>(REMEMBERED_TRUST_SETTINGS);

/** One store a trust setting, so that a root which one workflow trusts never vouches for another. */
export function signerStoreFor(options: TrustOptions): SignerStore {
	const { certificateUrlPrefixes = '', trustedRoots = '' } = options;
	const key = `${certificateUrlPrefixes.length}:${certificateUrlPrefixes}${trustedRoots}`;
	let store = signerStores.get(key);
	if (!store) {
		store = new SignerStore(unwrap(parseTrust(options)), Date.now);
		signerStores.set(key, store);
	}
	return store;
}

const repeatFilters = new BoundedMap<string, RepeatFilter>(REMEMBERED_TRIGGERS);

export function repeatFilterFor(triggerId: string): RepeatFilter {
	const filter = repeatFilters.get(triggerId) ?? new RepeatFilter();
	repeatFilters.set(triggerId, filter);
	return filter;
}
