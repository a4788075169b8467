import { toItem } from '../../domain/events/item';
import { isSelected } from '../../domain/events/selection';
import type { Row } from '../../plumbing/common/json';
import { relayOnce } from '../relay/relay';
import { load } from '../state/savedState';
import { relayOf, tenantMarkOf, type VerifiedDelivery } from './relayDelivery';

/** A registration cannot be deleted, so a tenant that the credential has left goes on sending. */
function isFromFormerTenant(delivery: VerifiedDelivery): boolean {
	const { environment, request } = delivery;
	const mark = request.isTest ? undefined : tenantMarkOf(delivery);
	if (!mark || !load(environment, 'publication')?.formerMarks?.includes(mark)) return false;
	const line = `Partner Center trigger ${environment.webhookId} ignored a delivery from a tenant that its credential has left`;
	environment.memory.deliveryLog.warn(environment.logger, line, line);
	return true;
}

export function isWanted(delivery: VerifiedDelivery): boolean {
	const { event, settings } = delivery;
	return isSelected(settings.events, event.eventName) && !isFromFormerTenant(delivery);
}

/** The repeat filter would end a retry too, but only after n8n has stored an execution for it. */
function isFirstDelivery({ event, request, environment }: VerifiedDelivery): boolean {
	if (request.isTest) return true;
	const { webhookId, memory } = environment;
	if (!memory.events.claim(event.eventId, webhookId)) return false;
	request.onFailedStart(() => {
		// The retry must not be taken for a repeat.
		memory.events.release(event.eventId, webhookId);
		memory.turnedAway.note(webhookId, event);
	});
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
	const isTurnedAway = state === 'notStarted' || state === 'busy';
	if (isTurnedAway)
		delivery.environment.memory.turnedAway.note(relay.self.webhookId, delivery.event);
	return state === 'received' || isTurnedAway;
}

/** The item for this trigger's own workflow, unless it does not want the event or has had it. */
export async function itemToEmit(
	delivery: VerifiedDelivery,
	{ willRefuse }: { willRefuse: boolean },
): Promise<Row | undefined> {
	if (!isWanted(delivery)) return undefined;
	if (willRefuse && (await emitByOwnRoute(delivery))) return undefined;
	return isFirstDelivery(delivery) ? toItem({ ...delivery.event, source: 'webhook' }) : undefined;
}
