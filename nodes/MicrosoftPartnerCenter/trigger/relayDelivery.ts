import { SECOND } from '../common/time';
import type { PartnerEvent } from '../events/parse';
import type { Registration } from '../registration/registration';
import { registrationStore } from '../registration/registrationApi';
import { decodeRoster } from '../registration/rosterFormat';
import type { Message, OwnRoutes } from '../relay/ownRoutes';
import { relayEvent } from '../relay/relay';
import type { Environment } from './environment';
import type { IncomingRequest } from './incomingRequest';
import { ownAddress, routesFrom } from './ownAddress';
import { eventMemory, sharedConfirmations } from './processState';
import type { Settings } from './settings';

const CONFIRMATION_DEADLINE = 4 * SECOND;

export interface VerifiedDelivery {
	event: PartnerEvent;
	message: Message;
	request: IncomingRequest;
	settings: Settings;
	environment: Environment;
}

export function productionRoutes({ request, settings, environment }: VerifiedDelivery): OwnRoutes {
	const address = ownAddress(request.webhookUrl, environment);
	return routesFrom(environment, { ...address, isTest: false }, settings);
}

async function readRegistration(environment: Environment): Promise<Registration | undefined> {
	const client = await environment.connect();
	return await registrationStore(client.until(AbortSignal.timeout(CONFIRMATION_DEADLINE))).read();
}

/** The lead's duty: relays a verified event by the roster in its URL, and lists who missed it. */
export async function relayDelivery(delivery: VerifiedDelivery): Promise<string[]> {
	const { event, message, request, environment } = delivery;
	const roster = decodeRoster(request.url);
	if (!roster.ok) return [`the other triggers. ${roster.problem.summary}`];
	if (!roster.value) return [];

	const { webhookId, credentialId = '', post } = environment;
	return await relayEvent(roster.value, {
		event,
		message,
		self: { webhookId, isTest: request.isTest },
		now: Date.now(),
		memory: eventMemory,
		routes: productionRoutes(delivery),
		post,
		confirmShared: async (url) =>
			await sharedConfirmations.confirm(
				{ credentialId, url, eventName: event.eventName },
				async () => await readRegistration(environment),
			),
	});
}
