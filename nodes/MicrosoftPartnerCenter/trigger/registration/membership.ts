import { unwrap } from '../../plumbing/common/problem';
import { SECOND } from '../../plumbing/common/time';
import type { Address } from './address';
import { changeRegistration, type RegistrationAccess, type RegistrationChange } from './converge';
import {
	ownRoster,
	planJoin,
	planLeave,
	type JoiningTrigger,
	type Situation,
	type OwnTrigger,
} from './plan';
import { heldByTriggers, type Registration } from './registration';
import { isLive, isSame, type TriggerKey } from './roster';

const TIME_TO_RETURN = 4 * SECOND;

export interface Dependencies extends RegistrationAccess {
	/** True only when n8n itself says that it has no such route. */
	isGone(trigger: TriggerKey): Promise<boolean>;
	/** Whether a trigger answers at this address, and is not in this n8n. */
	isAnotherN8n(address: Address): Promise<boolean>;
	/** Asked when the change has its turn, by which time its trigger may have been unpublished. */
	isCancelled?(): boolean;
	/** Told that Partner Center has answered, and that the leaving now waits on purpose. */
	onPause?(): void;
	/** Told what the change found, before it writes: a write can be applied and yet fail. */
	onFound?(situation: Situation, self: OwnTrigger): void;
}

export interface MembershipChange extends RegistrationChange {
	wasOwn: boolean;
}

/** Tells a roster at this n8n's former address from that of the n8n which this one is a copy of. */
export async function withFormerRoot<Self extends OwnTrigger>(
	current: Registration | undefined,
	self: Self,
	dependencies: Pick<Dependencies, 'isAnotherN8n'>,
): Promise<Self> {
	const held = heldByTriggers(current);
	if (!held || ownRoster(current, self)) return self;
	const { lead, roster } = held;
	if (roster.instance !== self.instance && !self.knownRoots?.includes(lead.root)) return self;
	const answers = await Promise.all(
		roster.triggers
			.filter(isLive)
			.map(async ({ webhookId }) => await dependencies.isAnotherN8n({ ...lead, webhookId })),
	);
	return answers.includes(true) ? self : { ...self, formerRoot: lead.root };
}

async function findGone(
	current: Registration | undefined,
	self: OwnTrigger,
	dependencies: Dependencies,
): Promise<TriggerKey[]> {
	// A test does not know the production URLs for certain, so it never judges a published trigger.
	const candidates = (ownRoster(current, self)?.roster.triggers ?? []).filter(
		(trigger) => isLive(trigger) && !isSame(trigger, self) && (trigger.isTest || !self.isTest),
	);
	const verdicts = await Promise.all(
		candidates.map(async (trigger) => await dependencies.isGone(trigger)),
	);
	return candidates.filter((_, index) => verdicts[index]);
}

async function change<Self extends OwnTrigger>(
	trigger: Self,
	dependencies: Dependencies,
	plan: (situation: Situation, self: Self) => Registration | undefined,
): Promise<MembershipChange> {
	// Taken once, so that planning again after the write gives what was written.
	let facts: Omit<Situation, 'current'> | undefined;
	let self = trigger;
	const changed = await changeRegistration(dependencies, async (current) => {
		if (!facts) {
			self = await withFormerRoot(current, trigger, dependencies);
			facts = {
				gone: await findGone(current, self, dependencies),
				now: dependencies.clock.now(),
			};
			if (!dependencies.isCancelled?.()) dependencies.onFound?.({ ...facts, current }, self);
		}
		return dependencies.isCancelled?.() ? undefined : plan({ ...facts, current }, self);
	});
	return { ...changed, wasOwn: ownRoster(changed.before, self) !== undefined };
}

function hasRecentLeaver({ current, gone, now }: Situation, self: OwnTrigger): boolean {
	const triggers = ownRoster(current, self)?.roster.triggers ?? [];
	return (
		gone.some(({ isTest }) => !isTest) ||
		triggers.some(({ leftAt }) => leftAt && now - leftAt < TIME_TO_RETURN)
	);
}

export async function join(
	joining: JoiningTrigger,
	dependencies: Dependencies,
): Promise<MembershipChange> {
	return await change(joining, dependencies, (situation, self) =>
		unwrap(planJoin(situation, self)),
	);
}

/**
 * Giving a shared registration back ends every leaver's grace. So when others have only just left,
 * as in edits made at once, the last one first gives them a moment to return.
 */
export async function leave(
	leaving: OwnTrigger,
	dependencies: Dependencies,
): Promise<RegistrationChange> {
	let shouldWait = false;
	const first = await change(leaving, dependencies, (situation, self) => {
		const wanted = planLeave(situation, self);
		const givesBack = wanted !== undefined && !ownRoster(wanted, self);
		shouldWait = givesBack && hasRecentLeaver(situation, self);
		return shouldWait ? undefined : wanted;
	});
	if (!shouldWait) return first;
	dependencies.onPause?.();
	await dependencies.clock.sleep(TIME_TO_RETURN);
	return await change(leaving, dependencies, planLeave);
}
