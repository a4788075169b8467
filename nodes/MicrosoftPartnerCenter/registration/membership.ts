import { unwrap } from '../api/problem';
import type { Clock } from '../api/time';
import { changeRegistration, type Change } from './change';
import { ownRoster, planJoin, planLeave, type Joiner, type Situation, type Trigger } from './plan';
import type { Registration } from './registration';
import type { RegistrationStore } from './registrationApi';
import { isLive, isSame, type Identity } from './roster';

export interface Surroundings {
	store: RegistrationStore;
	clock: Clock;
	/** True only when n8n itself says that it has no such route. */
	isGone(member: Identity): Promise<boolean>;
}

async function findGone(
	current: Registration | undefined,
	self: Trigger,
	around: Surroundings,
): Promise<Identity[]> {
	// A test does not know the production URLs for certain, so it never judges a published trigger.
	const candidates = (ownRoster(current, self)?.roster.members ?? []).filter(
		(member) => isLive(member) && !isSame(member, self) && (member.isTest || !self.isTest),
	);
	const verdicts = await Promise.all(candidates.map(async (member) => await around.isGone(member)));
	return candidates.filter((_, index) => verdicts[index]);
}

async function change(
	self: Trigger,
	around: Surroundings,
	plan: (situation: Situation) => Registration | undefined,
): Promise<Change> {
	// Taken once, so that planning again after the write gives what was written.
	let facts: Omit<Situation, 'current'> | undefined;
	return await changeRegistration(
		around.store,
		async (current) => {
			facts ??= { gone: await findGone(current, self, around), now: around.clock.now() };
			return plan({ ...facts, current });
		},
		around.clock,
	);
}

export async function join(joiner: Joiner, around: Surroundings): Promise<Change> {
	return await change(joiner, around, (situation) => unwrap(planJoin(situation, joiner)));
}

export async function leave(leaver: Trigger, around: Surroundings): Promise<Change> {
	return await change(leaver, around, (situation) => planLeave(situation, leaver));
}
