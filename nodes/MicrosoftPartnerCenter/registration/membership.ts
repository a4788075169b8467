import { unwrap } from '../common/problem';
import { SECOND, type Clock } from '../common/time';
import { changeRegistration, type Change } from './change';
import { ownRoster, planJoin, planLeave, type Joiner, type Situation, type Trigger } from './plan';
import type { Registration } from './registration';
import type { RegistrationStore } from './registrationApi';
import { isLive, isSame, type Identity } from './roster';

const TIME_TO_RETURN = 4 * SECOND;

export interface Dependencies {
	store: RegistrationStore;
	clock: Clock;
	/** True only when n8n itself says that it has no such route. */
	isGone(member: Identity): Promise<boolean>;
}

async function findGone(
	current: Registration | undefined,
	self: Trigger,
	dependencies: Dependencies,
): Promise<Identity[]> {
	// A test does not know the production URLs for certain, so it never judges a published trigger.
	const candidates = (ownRoster(current, self)?.roster.members ?? []).filter(
		(member) => isLive(member) && !isSame(member, self) && (member.isTest || !self.isTest),
	);
	const verdicts = await Promise.all(
		candidates.map(async (member) => await dependencies.isGone(member)),
	);
	return candidates.filter((_, index) => verdicts[index]);
}

async function change(
	self: Trigger,
	dependencies: Dependencies,
	plan: (situation: Situation) => Registration | undefined,
): Promise<Change> {
	// Taken once, so that planning again after the write gives what was written.
	let facts: Omit<Situation, 'current'> | undefined;
	return await changeRegistration(
		dependencies.store,
		async (current) => {
			facts ??= {
				gone: await findGone(current, self, dependencies),
				now: dependencies.clock.now(),
			};
			return plan({ ...facts, current });
		},
		dependencies.clock,
	);
}

function hasRecentLeaver({ current, gone, now }: Situation, self: Trigger): boolean {
	const members = ownRoster(current, self)?.roster.members ?? [];
	return (
		gone.some(({ isTest }) => !isTest) ||
		members.some(({ leftAt }) => leftAt && now - leftAt < TIME_TO_RETURN)
	);
}

export async function join(joiner: Joiner, dependencies: Dependencies): Promise<Change> {
	return await change(joiner, dependencies, (situation) => unwrap(planJoin(situation, joiner)));
}

/**
 * Giving a shared registration back ends every leaver's grace. So when others have only just left,
 * as in edits made at once, the last one first gives them a moment to return.
 */
export async function leave(leaver: Trigger, dependencies: Dependencies): Promise<Change> {
	let shouldWait = false;
	const first = await change(leaver, dependencies, (situation) => {
		const wanted = planLeave(situation, leaver);
		const givesBack = wanted !== undefined && !ownRoster(wanted, leaver);
		shouldWait = givesBack && hasRecentLeaver(situation, leaver);
		return shouldWait ? undefined : wanted;
	});
	if (!shouldWait) return first;
	await dependencies.clock.sleep(TIME_TO_RETURN);
	return await change(leaver, dependencies, (situation) => planLeave(situation, leaver));
}
