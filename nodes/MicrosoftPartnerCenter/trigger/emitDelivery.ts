import type { IWebhookFunctions } from 'n8n-workflow';

import type { Row } from '../common/json';
import { lookUpDetails } from '../events/details';
import { toItem } from '../events/item';
import type { PartnerEvent } from '../events/parse';
import { isSelected } from '../events/selection';
import type { Message } from '../relay/ownRoutes';
import { RELAY_TIMEOUT } from '../relay/relay';
import { detailSources } from './detailSources';
import { addressOf, routesFrom } from './ownAddress';
import { eventMemory } from './processState';
import type { Settings } from './settings';

export interface VerifiedDelivery {
	event: PartnerEvent;
	message: Message;
	settings: Settings;
}

function receiverOf(context: IWebhookFunctions): string {
	const { webhookId, id } = context.getNode();
	return webhookId ?? id;
}

function isFirstDelivery(context: IWebhookFunctions, { eventId }: PartnerEvent): boolean {
	if (context.getMode() === 'manual') return true;
	const receiver = receiverOf(context);
	if (!eventMemory.claim(eventId, receiver)) return false;
	// n8n answers 500 when it cannot start the execution. The retry must not be taken for a repeat.
	const response = context.getResponseObject();
	response.once('close', () => {
		if (response.statusCode === 500) eventMemory.release(eventId, receiver);
	});
	return true;
}

/** The item for this trigger's own workflow, unless it does not want the event or has had it. */
export async function ownItem(
	context: IWebhookFunctions,
	{ event, settings }: VerifiedDelivery,
): Promise<Row | undefined> {
	if (!isSelected(settings.events, event.eventName) || !isFirstDelivery(context, event))
		return undefined;
	return toItem(
		event,
		settings.includeDetails ? await lookUpDetails(event, detailSources(context)) : undefined,
	);
}

/**
 * A trigger that answers 503 itself never learns whether n8n started its workflow, and would take
 * the retry for a repeat. A relay to its own route does tell. False if the item is still to be run.
 */
export async function handOverToOwnRoute(
	context: IWebhookFunctions,
	{ event, message, settings }: VerifiedDelivery,
): Promise<boolean> {
	if (context.getMode() === 'manual') return false;
	const self = { ...addressOf(context), isTest: false };
	const routes = routesFrom(context, self, settings);
	eventMemory.release(event.eventId, receiverOf(context));
	const { state } = await routes.send(self, message, RELAY_TIMEOUT);
	if (state === 'notStarted') return true;
	// A relay that arrived has claimed the event, even if its answer came too late.
	const isUnclaimed = eventMemory.claim(event.eventId, receiverOf(context));
	return state === 'received' || !isUnclaimed;
}
