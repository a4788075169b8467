import { getValidationEvent } from '../../domain/reads/validationEvents';
import type { ApiClient } from '../../plumbing/api/client';
import { asRows, asText, type Row } from '../../plumbing/common/json';
import { parseAddress } from '../../trigger/registration/address';
import { heldByTriggers } from '../../trigger/registration/registration';
import { isLive, wants } from '../../trigger/registration/roster';

/** An attempt's code is a name ("OK") in Microsoft's documentation and a number in the wild. */
function wasAccepted({ responseCode }: Row): boolean {
	const code = typeof responseCode === 'number' ? String(responseCode) : asText(responseCode);
	return /^(2\d\d|ok|created|accepted|no ?content)$/i.test(code ?? '');
}

export const NOBODY_WANTS_IT =
	"No published trigger has the event 'Test Event', so no workflow runs for it.";

/** The registration can still list the event after its last trigger has dropped it. */
export function isUnwanted(url: string): boolean {
	const roster = heldByTriggers({ url })?.roster;
	return (
		roster !== undefined &&
		!roster.triggers.some((one) => isLive(one) && wants(one, 'test-created'))
	);
}

function summaryOf({ isFinal, delivered, reachedTrigger }: Row, url: string): string {
	const fate = delivered
		? `${reachedTrigger ? 'A trigger' : 'The system that holds the registration'} accepted the event.`
		: isFinal
			? "No attempt to deliver the event was accepted. 'results' has each answer."
			: 'The event has not been delivered yet.';
	return isUnwanted(url) ? `${fate} ${NOBODY_WANTS_IT}` : fate;
}

export async function readResult(client: ApiClient, correlationId: string): Promise<Row> {
	const event = await getValidationEvent(client, correlationId);
	const delivered = asRows(event.results).some(wasAccepted);
	const isFinal = delivered || /^(completed|failed)$/i.test(asText(event.status) ?? '');
	// Another system that holds the registration accepts the event too.
	const reachedTrigger = delivered && parseAddress(asText(event.callbackUrl) ?? '') !== undefined;
	const row = { ...event, correlationId, isFinal, delivered, reachedTrigger };
	return { summary: summaryOf(row, asText(event.callbackUrl) ?? ''), ...row };
}
