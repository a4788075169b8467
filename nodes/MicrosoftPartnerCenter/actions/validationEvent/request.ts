import { VALIDATION_EVENTS_PATH } from '../../domain/reads/validationEvents';
import type { ApiClient } from '../../plumbing/api/client';
import { asRow, asText, lowerKeys, parseJson, type Row } from '../../plumbing/common/json';
import { attempt, Problem, unwrap } from '../../plumbing/common/problem';
import { SECOND } from '../../plumbing/common/time';
import { asGuid } from '../../plumbing/input/ids';
import type { Writing } from '../../plumbing/writes/writer';
import { includesAll } from '../../trigger/registration/registration';
import { registrationStore } from '../../trigger/registration/registrationApi';
import { isUnwanted, readResult } from './result';

const POLL_INTERVAL = 2 * SECOND;
const DOUBT = {
	message: 'The validation event may have been sent, and its result is not known',
	cure: 'Wait a minute and try again, which does no harm.',
};

export async function requestEvent(
	{ client, writer }: Writing,
	onUnwanted?: () => void,
): Promise<string> {
	const registration = await registrationStore(client).read();
	if (!includesAll(registration?.events ?? [], ['test-created'])) {
		throw new Problem(
			"Partner Center sends a validation event only when 'test-created' is registered, and it is not",
			"Publish a Partner Center trigger with the event 'Test Event', then try again.",
		);
	}
	if (isUnwanted(registration?.url ?? '')) onUnwanted?.();

	const sent = await attempt(
		async () =>
			await writer.send(
				client,
				{ method: 'POST', path: VALIDATION_EVENTS_PATH, failWhenThrottled: true },
				DOUBT,
			),
	);
	if (!sent.ok && sent.problem.facts.status === 429) {
		throw new Problem(
			'Partner Center sends at most two validation events a minute',
			'Wait a minute and try again.',
			sent.problem.facts,
		);
	}
	// The reply is documented both as an object and as a plain string.
	const reply = unwrap(sent);
	const body = lowerKeys(parseJson(reply.bytes)) ?? reply.bytes.toString().trim();
	const correlationId = asGuid(asText(asRow(body).correlationId) ?? asText(body) ?? '');
	if (!correlationId) throw client.unreadable(reply);
	return correlationId;
}

export async function awaitResult(
	client: ApiClient,
	correlationId: string,
	maxWait: number,
): Promise<Row> {
	const { clock } = client.settings;
	const deadline = clock.now() + maxWait;
	for (;;) {
		await client.wait(Math.max(0, Math.min(POLL_INTERVAL, deadline - clock.now())));
		const result = await attempt(async () => await readResult(client, correlationId));
		// The event may not be on record yet.
		const isUnknown = !result.ok && result.problem.facts.status === 404;
		const row = isUnknown
			? {
					summary: 'Partner Center has no record of the event yet.',
					correlationId,
					isFinal: false,
					delivered: false,
				}
			: unwrap(result);
		if (row.isFinal || clock.now() >= deadline) return row;
	}
}
