import { ownRoster, type OwnTrigger, type Situation } from './plan';
import { includesAll } from './registration';
import { isLiveOrAwaited, isPublished, isSame, shortHash, wants } from './roster';

/** Published triggers that the registration does not bring all of their events. */
export interface Unreached {
	webhookIds: string[];
	/** Set where the cause is a lead without a route, which an edit under way looks like too. */
	goneLead?: string;
}

/** Judges those on the roster. One that is missing from it finds that itself, since nobody else puts it back. */
export function findUnreached(
	{ current, gone }: Pick<Situation, 'current' | 'gone'>,
	self: OwnTrigger,
): Unreached {
	const own = ownRoster(current, self);
	// A test does not know the production address for certain.
	if (!current || !own || self.isTest) return { webhookIds: [] };
	const { lead, roster } = own;
	const present = roster.triggers.filter(
		(trigger) => isPublished(trigger) && !gone.some((one) => isSame(one, trigger)),
	);
	const webhookIds = present.map(({ webhookId }) => webhookId);
	if (lead.root !== self.root || lead.endpoint !== self.endpoint) return { webhookIds };
	if (!webhookIds.includes(lead.webhookId)) return { webhookIds, goneLead: lead.webhookId };
	const registered = new Set(current.events.map((name) => shortHash(name)));
	return {
		webhookIds: present
			.filter(({ events }) => events !== 'all' && !events.every((hash) => registered.has(hash)))
			.map(({ webhookId }) => webhookId),
	};
}

/** One that has only just left still counts: the lead refuses its events, and Partner Center sends them again. */
export function listsTrigger(
	{ current, now }: Pick<Situation, 'current' | 'now'>,
	self: OwnTrigger,
	eventNames: string[],
): boolean {
	const listed = ownRoster(current, self)?.roster.triggers.find((one) => isSame(one, self));
	return (
		listed !== undefined &&
		isLiveOrAwaited(listed, now) &&
		eventNames.every((name) => wants(listed, name)) &&
		includesAll(current?.events ?? [], eventNames)
	);
}
