import type { PartnerEvent } from '../../domain/events/parse';
import { asText } from '../../plumbing/common/json';
import { attempt, unwrap, type Result } from '../../plumbing/common/problem';
import { SECOND } from '../../plumbing/common/time';
import type { Environment } from '../environment';
import { ownAddress, routesFrom } from '../ownAddress';
import type { Registration } from '../registration/registration';
import { registrationStore } from '../registration/registrationApi';
import { UNMARKED, type Roster } from '../registration/roster';
import { TENANT_HEADER, type Message } from '../relay/ownRoutes';
import { relayEvent, type Relay } from '../relay/relay';
import type { Settings } from '../settings';
import type { IncomingRequest } from './incomingRequest';

const CONFIRMATION_DEADLINE = 4 * SECOND;

export interface VerifiedDelivery {
	event: PartnerEvent;
	message: Message;
	roster: Result<Roster | undefined>;
	request: IncomingRequest;
	settings: Settings;
	environment: Environment;
}

async function readRegistration(environment: Environment): Promise<Registration | undefined> {
	const client = await environment.connect();
	return await registrationStore(
		client.until(environment.clock.deadline(CONFIRMATION_DEADLINE)),
	).read();
}

/** Whose registration it came through. One that was registered by hand has no mark. */
export function tenantMarkOf({ roster, request }: VerifiedDelivery): string | undefined {
	return roster.ok && roster.value
		? (roster.value.tenantMark ?? UNMARKED)
		: asText(request.headers[TENANT_HEADER]);
}

export function relayOf(delivery: VerifiedDelivery): Relay {
	const { event, message, request, settings, environment } = delivery;
	const { webhookId, credentialId = '', post, memory, clock } = environment;
	const address = ownAddress(request.webhookUrl, environment);
	return {
		event,
		message,
		tenantMark: tenantMarkOf(delivery),
		self: { webhookId, isTest: request.isTest },
		now: clock.now(),
		memory: memory.events,
		queues: memory.relayQueues,
		routes: routesFrom(environment, { ...address, isTest: false }, settings),
		post,
		confirmShared: async (url) =>
			await memory.sharedConfirmations.confirm(
				{ credentialId, url, eventName: event.eventName },
				async () => await readRegistration(environment),
			),
	};
}

/** The lead's duty: relays a verified event by the roster in its URL, and lists who missed it. */
export async function relayDelivery(delivery: VerifiedDelivery): ReturnType<typeof relayEvent> {
	const relayed = await attempt(async () => {
		const roster = unwrap(delivery.roster);
		return roster ? await relayEvent(roster, relayOf(delivery)) : { misses: [] };
	});
	return relayed.ok
		? relayed.value
		: { misses: [{ text: `the other triggers. ${relayed.problem.summary}` }] };
}
