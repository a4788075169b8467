import { backOff } from '../../plumbing/api/retries';
import type { Mutex } from '../../plumbing/common/mutex';
import { attempt, Problem } from '../../plumbing/common/problem';
import type { Clock } from '../../plumbing/common/time';
import { includesAll, isSameUrl, type Registration } from './registration';
import type { RegistrationStore } from './registrationApi';

const MAX_WRITES = 4;

/** What the registration should be, given what it is. Undefined leaves it alone. */
export type Planner = (
	current: Registration | undefined,
) => Promise<Registration | undefined> | Registration | undefined;

export interface RegistrationChange {
	before: Registration | undefined;
	after: Registration | undefined;
}

export interface RegistrationAccess {
	store: RegistrationStore;
	clock: Clock;
	/** All changes of a process take turns. */
	turns: Mutex;
}

function isAchieved(
	wanted: Registration,
	current: Registration | undefined,
	hasWritten: boolean,
): boolean {
	return (
		current !== undefined &&
		isSameUrl(current.url, wanted.url) &&
		includesAll(current.events, wanted.events) &&
		// What the service adds or drops of its own accord is not fought over.
		(hasWritten ||
			(includesAll(wanted.events, current.events) &&
				current.signatureInOwnHeader === wanted.signatureInOwnHeader))
	);
}

function mayPass({ facts: { status = 500, affectsAllCalls } }: Problem): boolean {
	return !affectsAllCalls && (status >= 500 || status === 409 || status === 404);
}

async function converge(
	{ store, clock }: RegistrationAccess,
	plan: Planner,
): Promise<RegistrationChange> {
	const before = await store.read();
	let current = before;
	let lastFailure: Problem | undefined;
	let hasWritten = false;
	for (let writes = 0; ; writes++) {
		const wanted = await plan(current);
		if (!wanted || isAchieved(wanted, current, hasWritten)) return { before, after: current };
		if (writes === MAX_WRITES) {
			throw (
				lastFailure ??
				new Problem(
					'Partner Center did not keep the change to the registration',
					'Another system may be overwriting it. Registration > Get shows who holds it. Then try again.',
				)
			);
		}
		const exists = current !== undefined;
		const written = await attempt(async () => await store.write(wanted, { exists }));
		lastFailure = written.ok ? undefined : written.problem;
		hasWritten ||= written.ok;
		if (lastFailure && !mayPass(lastFailure)) throw lastFailure;
		if (lastFailure || writes > 0) await clock.sleep(backOff(writes));
		current = await store.read();
	}
}

/**
 * Reads, changes, writes and reads back, one change at a time. A failed write is never repeated
 * blindly: it may have been applied, so the next plan starts from what the service now holds.
 */
export async function changeRegistration(
	access: RegistrationAccess,
	plan: Planner,
): Promise<RegistrationChange> {
	return await access.turns.runExclusive(async () => await converge(access, plan));
}
