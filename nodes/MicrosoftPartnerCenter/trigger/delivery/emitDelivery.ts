import type { Row } from '../../common/json';
import { toItem } from '../../events/item';
import { isSelected } from '../../events/selection';
import { relayOnce } from '../../relay/relay';
import { eventMemory } from '../state/processState';
import { relayOf, type VerifiedDelivery } from './relayDelivery';

function isFirstDelivery({ event, request, environment }: VerifiedDelivery): boolean {
	if (request.isTest) return true;
	if (!eventMemory.claim(event.eventId, environment.webhookId)) return false;
	// The retry must not be taken for a repeat.
	request.onFailedStart(() => eventMemory.release(event.eventId, environment.webhookId));
	return true;
}

/**
 * A trigger that answers 503 itself never learns whether n8n started its workflow, and would take
 * the retry for a repeat. A relay to its own route does tell. False if that route is out of reach.
 */
async function emitByOwnRoute(delivery: VerifiedDelivery): Promise<boolean> {
	if (delivery.request.isTest) return false;
	const relay = relayOf(delivery);
	const { state } = await relayOnce(relay.self, relay);
	return state === 'received' || state === 'notStarted' || state === 'busy';
}

/** The item for this trigger's own workflow, unless it does not want the event or has had it. */
export async function itemToEmit(
	delivery: VerifiedDelivery,
	{ willRefuse }: { willRefuse: boolean },
): Promise<Row | undefined> {
	const { event, settings } = delivery;
	if (!isSelected(settings.events, event.eventName)) return undefined;
	if (willRefuse && (await emitByOwnRoute(delivery))) return undefined;
	return isFirstDelivery(delivery) ? toItem({ ...event, source: 'webhook' }) : undefined;
}
