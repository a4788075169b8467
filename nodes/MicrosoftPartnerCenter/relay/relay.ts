import { isSuccess } from '../api/wire';
import { SECOND } from '../common/time';
import { withoutSecrets } from '../common/urls';
import type { PartnerEvent } from '../events/parse';
import {
	isLiveOrAwaited,
	isSame,
	wants,
	type Identity,
	type Member,
	type Roster,
} from '../registration/roster';
import type { EventMemory } from './eventMemory';
import type { Message, OwnRoutes, Post } from './ownRoutes';
import type { Confirmation } from './sharedConfirmation';

/** Long enough for a member to look up its details. */
export const RELAY_TIMEOUT = 10 * SECOND;

export interface Relay {
	event: Pick<PartnerEvent, 'eventId' | 'eventName'>;
	/** The signed bytes and the signature's headers. It carries no roster, so it cannot loop. */
	message: Message;
	self: Identity;
	now: number;
	memory: EventMemory;
	routes: OwnRoutes;
	post: Post;
	confirmShared(url: string): Promise<Confirmation>;
}

async function toMember(member: Member, relay: Relay): Promise<string | undefined> {
	const { event, memory, routes, message } = relay;
	if (member.isTest) {
		// Not awaited: an editor test must neither delay production nor make it fail.
		void routes.send(member, message, RELAY_TIMEOUT);
		return undefined;
	}
	if (memory.has(event.eventId, member.webhookId)) return undefined;
	// A leaver is tried even after its grace: a late retry can carry a roster from before its return.
	const reach = await routes.send(member, message, RELAY_TIMEOUT);
	if (reach.state === 'received') memory.claim(event.eventId, member.webhookId);
	if (reach.state === 'received' || !isLiveOrAwaited(member, relay.now)) return undefined;
	const advice =
		reach.state === 'failed'
			? ". If n8n cannot reach itself there, set the trigger's option 'Relay Base URL' (relayBaseUrl)"
			: '';
	return `trigger ${member.webhookId} at ${routes.root}, because ${reach.reason}${advice}`;
}

async function toSharedHolder(url: string, relay: Relay): Promise<string | undefined> {
	const { event, memory } = relay;
	if (memory.has(event.eventId, url)) return undefined;
	const confirmation = await relay.confirmShared(url);
	if (confirmation === 'unknown')
		return 'the other system, because the registration could not be read';
	if (confirmation === 'denied' || !memory.claim(event.eventId, url)) return undefined;

	const reply = await relay.post({ ...relay.message, url }, RELAY_TIMEOUT);
	if ('status' in reply && isSuccess(reply.status)) return undefined;
	memory.release(event.eventId, url);
	const reason = 'status' in reply ? `it answered HTTP ${reply.status}` : reply.reason;
	return `${withoutSecrets(url)}, because ${reason}`;
}

/** Passes an event to all who want it, side by side, and lists those who did not get it. */
export async function relayEvent({ members, shared }: Roster, relay: Relay): Promise<string[]> {
	const { eventName } = relay.event;
	const receivers = members.filter(
		(member, index) =>
			!isSame(member, relay.self) &&
			wants(member, eventName) &&
			members.findIndex((one) => isSame(one, member)) === index,
	);
	const misses = await Promise.all([
		...receivers.map(async (member) => await toMember(member, relay)),
		shared && wants(shared, eventName)
			? toSharedHolder(shared.url, relay)
			: Promise.resolve(undefined),
	]);
	return misses.filter((miss) => miss !== undefined);
}
