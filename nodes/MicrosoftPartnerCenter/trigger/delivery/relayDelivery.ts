import { attempt, unwrap } from '../../common/problem';
import { SECOND } from '../../common/time';
import type { PartnerEvent } from '../../events/parse';
import type { Registration } from '../../registration/registration';
import { registrationStore } from '../../registration/registrationApi';
import { decodeRoster } from '../../registration/rosterFormat';
import type { Message } from '../../relay/ownRoutes';
import { relayEvent, type Relay } from '../../relay/relay';
import type { Environment } from '../environment';
import type { IncomingRequest } from './incomingRequest';
import { ownAddress, routesFrom } from '../ownAddress';
import { eventMemory, relayQueues, sharedConfirmations } from '../state/processState';
import type { Settings } from '../settings';

const CONFIRMATION_DEADLINE = 4 * SECOND;

export interface VerifiedDelivery {
	event: PartnerEvent;
	message: Message;
	request: IncomingRequest;
	settings: Settings;
	environment: Environment;
}

async function readRegistration(environment: Environment): Promise<Registration | undefined> {
	const client = await environment.connect();
	return await registrationStore(client.until(AbortSignal.timeout(CONFIRMATION_DEADLINE))).read();
}

export function relayOf({
	event,
	message,
	request,
	settings,
	environment,
}: VerifiedDelivery): Relay {
	const { webhookId, credentialId = '', post } = environment;
	const address = ownAddress(request.webhookUrl, environment);
	return {
		event,
		message,
		self: { webhookId, isTest: request.isTest },
		now: Date.now(),
		memory: eventMemory,
		queues: relayQueues,
		routes: routesFrom(environment, { ...address, isTest: false }, settings),
		post,
		confirmShared: async (url) =>
			await sharedConfirmations.confirm(
				{ credentialId, url, eventName: event.eventName },
				async () => await readRegistration(environment),
			),
	};
}

/** The lead's duty: relays a verified event by the roster in its URL, and lists who missed it. */
export async function relayDelivery(delivery: VerifiedDelivery): Promise<string[] | 'overloaded'> {
	const relayed = await attempt(async () => {
		const roster = unwrap(decodeRoster(delivery.request.url));
		return roster ? await relayEvent(roster, relayOf(delivery)) : [];
	});
	return relayed.ok ? relayed.value : [`the other triggers. ${relayed.problem.summary}`];
}
