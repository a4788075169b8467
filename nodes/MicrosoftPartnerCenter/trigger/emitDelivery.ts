import type { Row } from '../common/json';
import { lookUpDetails } from '../events/details';
import { toItem } from '../events/item';
import { isSelected } from '../events/selection';
import { RELAY_TIMEOUT } from '../relay/relay';
import { detailSources } from './detailSources';
import { eventMemory } from './processState';
import { productionRoutes, type VerifiedDelivery } from './relayDelivery';

function isFirstDelivery({ event, request, environment }: VerifiedDelivery): boolean {
	if (request.isTest) return true;
	if (!eventMemory.claim(event.eventId, environment.webhookId)) return false;
	// The retry must not be taken for a repeat.
	request.onFailedStart(() => eventMemory.release(event.eventId, environment.webhookId));
	return true;
}

/** The item for this trigger's own workflow, unless it does not want the event or has had it. */
export async function itemToEmit(delivery: VerifiedDelivery): Promise<Row | undefined> {
	const { event, settings, environment } = delivery;
	if (!isSelected(settings.events, event.eventName) || !isFirstDelivery(delivery)) return undefined;
	return toItem(
		event,
		settings.includeDetails ? await lookUpDetails(event, detailSources(environment)) : undefined,
	);
}

/**
 * A trigger that answers 503 itself never learns whether n8n started its workflow, and would take
 * the retry for a repeat. A relay to its own route does tell. False if the item is still to be run.
 */
export async function emitByOwnRoute(delivery: VerifiedDelivery): Promise<boolean> {
	const { event, message, request } = delivery;
	if (request.isTest) return false;
	const { webhookId } = delivery.environment;
	const routes = productionRoutes(delivery);
	eventMemory.release(event.eventId, webhookId);
	const { state } = await routes.send({ webhookId, isTest: false }, message, RELAY_TIMEOUT);
	if (state === 'notStarted') return true;
	// A relay that arrived has claimed the event, even if its answer came too late.
	const isUnclaimed = eventMemory.claim(event.eventId, webhookId);
	return state === 'received' || !isUnclaimed;
}
