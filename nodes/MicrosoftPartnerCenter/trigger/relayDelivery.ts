import type { IWebhookFunctions } from 'n8n-workflow';

import { PARTNER_CENTER } from '../api/clouds';
import { INTERACTIVE_RETRIES } from '../api/retries';
import { SECOND } from '../common/time';
import { connect, credentialIdOf } from '../host/connect';
import type { Registration } from '../registration/registration';
import { registrationStore } from '../registration/registrationApi';
import { decodeRoster } from '../registration/rosterFormat';
import { relayEvent } from '../relay/relay';
import { addressOf, posterFor, routesFrom } from './ownAddress';
import type { VerifiedDelivery } from './ownItem';
import { eventMemory, sharedConfirmations } from './processState';

const CONFIRMATION_DEADLINE = 4 * SECOND;

async function readRegistration(context: IWebhookFunctions): Promise<Registration | undefined> {
	const client = await connect(context, PARTNER_CENTER, INTERACTIVE_RETRIES);
	return await registrationStore(client.until(AbortSignal.timeout(CONFIRMATION_DEADLINE))).read();
}

/** The lead's duty: relays a verified event by the roster in its URL, and lists who missed it. */
export async function passOn(
	context: IWebhookFunctions,
	{ event, message, settings }: VerifiedDelivery,
): Promise<string[]> {
	const roster = decodeRoster(context.getRequestObject().url);
	if (!roster.ok) return [`the other triggers. ${roster.problem.summary}`];
	if (!roster.value) return [];

	// During a delivery n8n gives the production address, even in a test.
	const address = addressOf(context);
	const credentialId = credentialIdOf(context, PARTNER_CENTER) ?? '';
	return await relayEvent(roster.value, {
		event,
		message,
		self: { webhookId: address.webhookId, isTest: context.getMode() === 'manual' },
		now: Date.now(),
		memory: eventMemory,
		routes: routesFrom(context, { ...address, isTest: false }, settings),
		post: posterFor(context),
		confirmShared: async (url) =>
			await sharedConfirmations.confirm(
				{ credentialId, url, eventName: event.eventName },
				async () => await readRegistration(context),
			),
	});
}
