import type { IWebhookFunctions, IWebhookResponseData } from 'n8n-workflow';

import { attempt } from '../common/problem';
import { parseEvent } from '../events/parse';
import { PROBE_HEADER } from '../relay/ownRoutes';
import { signatureHeaders } from '../signature/headers';
import { refuse } from '../signature/refusal';
import { verifyDelivery } from '../signature/verify';
import { emitByOwnRoute, itemToEmit } from './emitDelivery';
import { readEnvironment, type Environment } from './environment';
import { readRequest, sendAnswer, type Answer, type IncomingRequest } from './incomingRequest';
import { relayDelivery } from './relayDelivery';
import { SAMPLE_HEADER, sampleFor } from './sample';
import { parseSettings } from './settings';

const NOT_AN_EVENT = refuse(400, 'The body is not a JSON object, or is nested too deeply');
const NOT_RELAYED = refuse(503, "The event did not reach every receiver. n8n's log says which.");
const NOT_TAKEN = refuse(503, "The trigger could not take the delivery. n8n's log says why.");

/** A delivery's steps: verify, parse, relay, emit, answer. */
async function handle(request: IncomingRequest, environment: Environment): Promise<Answer> {
	const { headers, body } = request;
	if (headers[PROBE_HEADER]) return {};
	const settings = parseSettings(environment.parameters);
	if (headers[SAMPLE_HEADER] && settings.testsWithSample && request.isTest) {
		return { item: sampleFor(settings) };
	}

	const claim = await verifyDelivery(request, settings.signers, environment.download);
	if (!claim.ok) return { refusal: claim };

	const event = parseEvent(body);
	if (!event) return { refusal: NOT_AN_EVENT };

	const message = {
		body,
		headers: { ...signatureHeaders(headers, claim.value), 'content-type': 'application/json' },
	};
	const delivery = { event, message, request, settings, environment };
	const [relayed, item] = await Promise.all([
		attempt(async () => await relayDelivery(delivery)),
		itemToEmit(delivery),
	]);
	const misses = relayed.ok ? relayed.value : [`the other triggers. ${relayed.problem.summary}`];
	if (misses.length === 0) return { item };

	for (const miss of misses)
		environment.logger.warn(`Partner Center event ${event.eventId} did not reach ${miss}`);
	const isEmitted = item && (await emitByOwnRoute(delivery));
	return { item: isEmitted ? undefined : item, refusal: NOT_RELAYED };
}

/** Never throws: n8n would record a failed execution for a request that anyone can send. */
export async function receiveDelivery(context: IWebhookFunctions): Promise<IWebhookResponseData> {
	const answer = await attempt(
		async () => await handle(await readRequest(context), readEnvironment(context)),
	);
	if (answer.ok) return sendAnswer(context, answer.value);
	context.logger.error(
		`Partner Center trigger could not take a delivery. ${answer.problem.summary}`,
	);
	return sendAnswer(context, { refusal: NOT_TAKEN });
}
