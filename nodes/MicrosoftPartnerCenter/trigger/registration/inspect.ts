import type { Problem } from '../../plumbing/common/problem';
import { withFormerRoot, type Dependencies } from './membership';
import { isOnRoster, ownRoster, startingRoster, type JoiningTrigger } from './plan';
import { includesAll, type Registration } from './registration';
import { isPublished, isSame, type ListedTrigger } from './roster';

export type Finding =
	/** `relaysTo` are the triggers that depend on this one, when it is the lead. */
	| { kind: 'well'; relaysTo: ListedTrigger[] }
	| { kind: 'mustJoin'; couldRelay: boolean }
	| { kind: 'heldByAnother'; problem: Problem };

/** Compares the registration with what a published trigger needs. */
export async function inspect(
	current: Registration | undefined,
	joining: JoiningTrigger,
	dependencies: Pick<Dependencies, 'isGone' | 'isAnotherN8n'>,
): Promise<Finding> {
	const self = await withFormerRoot(current, joining, dependencies);
	const own = ownRoster(current, self);
	if (!current || !own) {
		const start = startingRoster(current, self);
		return start.ok
			? { kind: 'mustJoin', couldRelay: false }
			: { kind: 'heldByAnother', problem: start.problem };
	}

	const published = own.roster.triggers.filter(isPublished);
	const others = published.filter((trigger) => !isSame(trigger, self));
	const gone = await Promise.all(others.map(async (trigger) => await dependencies.isGone(trigger)));
	const isWell =
		own.lead.root === self.root &&
		own.lead.endpoint === self.endpoint &&
		published.some(({ webhookId }) => webhookId === own.lead.webhookId) &&
		!gone.includes(true) &&
		isOnRoster(own.roster, self) &&
		includesAll(current.events, self.eventNames);
	if (isWell)
		return { kind: 'well', relaysTo: own.lead.webhookId === self.webhookId ? others : [] };
	return {
		kind: 'mustJoin',
		couldRelay: published.some((trigger) => isSame(trigger, self) && trigger.canRelay),
	};
}
