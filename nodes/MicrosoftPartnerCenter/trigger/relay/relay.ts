import type { PartnerEvent } from '../../domain/events/parse';
import { isSuccess } from '../../plumbing/api/wire';
import { SECOND } from '../../plumbing/common/time';
import { withoutSecrets } from '../../plumbing/common/urls';
import type { Post } from '../../plumbing/n8n/plainHttp';
import {
	isLiveOrAwaited,
	isSame,
	wants,
	type TriggerKey,
	type ListedTrigger,
	type Roster,
} from '../registration/roster';
import type { EventMemory } from './eventMemory';
import {
	HOW_TO_REACH_ITSELF,
	TENANT_HEADER,
	type Message,
	type OwnRoutes,
	type Reach,
} from './ownRoutes';
import type { RelayQueues } from './relayQueue';
import type { Confirmation } from './sharedConfirmation';

const RELAY_TIMEOUT = 10 * SECOND;

export interface Relay {
	event: Pick<PartnerEvent, 'eventId' | 'eventName'>;
	/** The signed bytes and the signature's headers. It carries no roster, so it cannot loop. */
	message: Message;
	tenantMark?: string;
	self: TriggerKey;
	now: number;
	memory: EventMemory;
	queues: RelayQueues<Reach>;
	routes: OwnRoutes;
	post: Post;
	confirmShared(url: string): Promise<Confirmation>;
}

/** A receiver that did not get the event. */
export interface Miss {
	/** Who, and why. */
	text: string;
	/** The trigger's webhook id, if n8n was too busy for it. */
	overloaded?: string;
}

const RECEIVED: Reach = { state: 'received' };

/** Under a concurrency limit n8n stores the execution, and answers only once it may run. */
async function explainTimeout(trigger: TriggerKey, relay: Relay, timedOut: Reach): Promise<Reach> {
	if ((await relay.routes.probe(trigger)).state !== 'received') return timedOut;
	return relay.memory.has(relay.event.eventId, trigger.webhookId)
		? RECEIVED
		: { state: 'busy', reason: 'n8n is busy, and did not answer in time' };
}

/** Sends the event to a published trigger in its turn, unless it has had it. */
export async function relayOnce(trigger: TriggerKey, relay: Relay): Promise<Reach> {
	const { event, memory, routes, message, tenantMark } = relay;
	const headers = { ...message.headers, ...(tenantMark && { [TENANT_HEADER]: tenantMark }) };
	const queue = relay.queues.to(routes.root);
	const key = `${event.eventId} ${trigger.webhookId}`;
	// A trigger claims an event before n8n stores its execution, and that can still fail. So while a
	// relay is under way, its answer counts and the claim does not.
	if (!queue.has(key) && memory.has(event.eventId, trigger.webhookId)) return RECEIVED;
	return await queue.run(key, async () => {
		const sent = await routes.send(trigger, { ...message, headers }, RELAY_TIMEOUT);
		const reach = sent.state === 'timedOut' ? await explainTimeout(trigger, relay, sent) : sent;
		if (reach.state === 'received') memory.claim(event.eventId, trigger.webhookId);
		return reach;
	});
}

async function toTrigger(trigger: ListedTrigger, relay: Relay): Promise<Miss | undefined> {
	// A leaver is tried even after its grace: a late retry can carry a roster from before its return.
	const reach = await relayOnce(trigger, relay);
	if (reach.state === 'received' || !isLiveOrAwaited(trigger, relay.now)) return undefined;
	// The lead reached this n8n when it joined, so silence is load. If it lasts, the check reports it.
	const isLoad = reach.state !== 'failed' && reach.state !== 'gone';
	const advice = reach.state === 'failed' ? `. ${reach.cure ?? HOW_TO_REACH_ITSELF}` : '';
	return {
		text: `trigger ${trigger.webhookId} at ${relay.routes.root}, because ${reach.reason}${advice}`,
		...(isLoad && { overloaded: trigger.webhookId }),
	};
}

/** Not awaited: an editor test must neither delay production nor make it fail. */
function toTest(trigger: ListedTrigger, { event, message, queues, routes }: Relay): void {
	const queue = queues.to('editor tests');
	if (queue.isFull) return;
	void queue.run(
		`${event.eventId} ${trigger.webhookId}`,
		async () => await routes.send(trigger, message, RELAY_TIMEOUT),
	);
}

async function forward(url: string, { event, memory, message, post }: Relay): Promise<Reach> {
	const reply = await post({ ...message, url }, RELAY_TIMEOUT);
	if (!('status' in reply)) return { state: 'failed', reason: reply.reason };
	if (!isSuccess(reply.status))
		return { state: 'failed', reason: `it answered HTTP ${reply.status}` };
	memory.claim(event.eventId, url);
	return RECEIVED;
}

async function toSharedHolder(url: string, relay: Relay): Promise<string | undefined> {
	const { eventId } = relay.event;
	if (relay.memory.has(eventId, url)) return undefined;
	const confirmation = await relay.confirmShared(url);
	if (confirmation === 'unknown')
		return 'the other system, because the registration could not be read';
	if (confirmation === 'denied' || relay.memory.has(eventId, url)) return undefined;

	const queue = relay.queues.to(url);
	if (queue.isFull) return `${withoutSecrets(url)}, because too many events are waiting for it`;
	const reach = await queue.run(eventId, async () => await forward(url, relay));
	return reach.state === 'received' ? undefined : `${withoutSecrets(url)}, because ${reach.reason}`;
}

/** Passes an event to all who want it, and lists those who did not get it. */
export async function relayEvent(
	{ triggers, shared }: Roster,
	relay: Relay,
): Promise<{ misses: Miss[]; isFull?: boolean }> {
	const { eventName } = relay.event;
	const receivers = triggers.filter(
		(trigger, index) =>
			!isSame(trigger, relay.self) &&
			wants(trigger, eventName) &&
			triggers.findIndex((one) => isSame(one, trigger)) === index,
	);
	const published = receivers.filter(({ isTest }) => !isTest);
	if (published.length > 0 && relay.queues.to(relay.routes.root).isFull) {
		const misses = published.map(({ webhookId }) => ({
			text: `trigger ${webhookId}, because too many events are waiting`,
			overloaded: webhookId,
		}));
		return { misses, isFull: true };
	}

	for (const test of receivers.filter(({ isTest }) => isTest)) toTest(test, relay);
	const misses = await Promise.all([
		...published.map(async (trigger) => await toTrigger(trigger, relay)),
		shared && wants(shared, eventName)
			? toSharedHolder(shared.url, relay).then((text) => (text ? { text } : undefined))
			: Promise.resolve(undefined),
	]);
	return { misses: misses.filter((miss) => miss !== undefined) };
}
