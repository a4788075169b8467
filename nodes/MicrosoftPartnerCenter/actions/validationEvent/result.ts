import type { ApiClient } from '../../api/client';
import { asRows, asText, type Row } from '../../common/json';
import { parseAddress } from '../../registration/address';
import { getValidationEvent } from '../../resources/validationEvents';

/** An attempt's code is a name ("OK") in Microsoft's documentation and a number in the wild. */
function wasAccepted({ responseCode }: Row): boolean {
	const code = typeof responseCode === 'number' ? String(responseCode) : asText(responseCode);
	return /^(2\d\d|ok|created|accepted|no ?content)$/i.test(code ?? '');
}

export async function readResult(client: ApiClient, correlationId: string): Promise<Row> {
	const event = await getValidationEvent(client, correlationId);
	const delivered = asRows(event.results).some(wasAccepted);
	const isFinal = delivered || /^(completed|failed)$/i.test(asText(event.status) ?? '');
	// Another system that holds the registration accepts the event too.
	const reachedTrigger = delivered && parseAddress(asText(event.callbackUrl) ?? '') !== undefined;
	return { ...event, correlationId, isFinal, delivered, reachedTrigger };
}
