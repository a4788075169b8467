import { isSameTenant } from '../../plumbing/api/tenant';
import { collect, inOrder } from '../../plumbing/common/inOrder';
import { attempt, type Problem } from '../../plumbing/common/problem';
import { SECOND, unlessAborted } from '../../plumbing/common/time';
import { keyScopeOf, type Checkpoint } from '../catchUp/checkpoint';
import { findNewEvents, type Found } from '../catchUp/findEvents';
import { repeatIdentity, type Identity } from '../catchUp/identity';
import { listsOf, type Lists } from '../catchUp/lists';
import type { RecoveredEvent } from '../catchUp/recover';
import type { CheckRound } from '../state/checkRound';
import { load, save } from '../state/savedState';
import type { Timer } from './timer';

const EXECUTIONS_AT_A_TIME = 4;
/** A long backlog goes on beside the next checks, and does not hold up their reports. */
const BACKLOG_WAIT = 30 * SECOND;

async function sharedLists({ environment }: Timer, round: CheckRound): Promise<Lists> {
	const eventNames = [...round.eventNames].sort();
	const lists = listsOf(await round.client(environment), eventNames);
	const shared =
		(name: keyof Lists, kept = ''): Lists[keyof Lists] =>
		async (from) =>
			await round.once(`${name} ${from.toMillis()} ${kept}`, async () => await lists[name](from));
	return { invoices: shared('invoices'), auditRecords: shared('auditRecords', eventNames.join()) };
}

/** One trigger's catching up. Each event that it finds is an execution of its own. */
export class Recovery {
	private backlog?: Promise<unknown>;
	private problems: Problem[] = [];

	constructor(private readonly timer: Timer) {}

	async catchUp(round: CheckRound): Promise<Problem[]> {
		if (!this.backlog) {
			const found = await this.find(round);
			this.problems = found?.problems ?? [];
			if (!found) return [];
			this.backlog = attempt(async () => await this.handOver(found)).then((result) => {
				if (!result.ok) this.problems.push(result.problem);
				this.backlog = undefined;
			});
		}
		const { backlog } = this;
		const deadline = this.timer.environment.clock.deadline(BACKLOG_WAIT);
		await attempt(async () => await unlessAborted(backlog, deadline));
		return this.problems;
	}

	private async find(round: CheckRound): Promise<Found | undefined> {
		const { environment } = this.timer;
		const checkpoint = load(environment, 'checkpoint');
		if (!checkpoint) return undefined;
		const found = await findNewEvents(
			checkpoint,
			await sharedLists(this.timer, round),
			environment.clock.now(),
		);
		if (found.events.length === 0 || !checkpoint.tenant) return found;
		// The credential may have been edited while the lists were read.
		const { tenant } = (await environment.connect()).settings;
		return isSameTenant(checkpoint.tenant, tenant) ? found : undefined;
	}

	/** The checkpoint moves only once every event is known to have had its execution. */
	private async handOver({ events, next }: Found): Promise<void> {
		const { environment, settings, isStopped } = this.timer;
		const filter = environment.memory.repeatFilter(environment.triggerId);
		const identityOf = ({ item }: RecoveredEvent): Identity =>
			repeatIdentity(item, { ...settings, keyScope: keyScopeOf(next) });
		const isKnownById = (event: RecoveredEvent): boolean =>
			filter.keys.has(identityOf(event).id ?? '');
		let failure: Problem | undefined;
		const offer = async (event: RecoveredEvent, checkpoint?: Checkpoint): Promise<boolean> => {
			if (isStopped()) return false;
			const execution = await this.timer.execute({ events: [event], checkpoint });
			if (execution.state === 'notStarted') failure = execution.problem;
			if (execution.state === 'ended') filter.note(identityOf(event));
			return filter.takesForRepeat(identityOf(event));
		};

		// A record that matches its delivery by id goes first, so that no other of its moment pairs with that.
		for (const event of events.filter(isKnownById)) filter.note(identityOf(event));
		// What has passed the filter in this process needs no execution to say so again.
		const waiting = events.filter((event) => !filter.takesForRepeat(identityOf(event)));
		const last = waiting.pop();
		const taken = await collect(inOrder(waiting, EXECUTIONS_AT_A_TIME, offer));
		const checkpoint = taken.includes(false) ? undefined : next;
		if ((!last || (await offer(last, checkpoint))) && !isStopped())
			save(environment, { checkpoint });
		if (failure) throw failure;
	}
}
