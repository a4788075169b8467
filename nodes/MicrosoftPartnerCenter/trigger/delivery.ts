import type { IWebhookFunctions, IWebhookResponseData } from 'n8n-workflow';

import type { Row } from '../common/json';
import { attempt } from '../common/problem';
import { parseEvent } from '../events/parse';
import { fetchSmall } from '../host/plainHttp';
import { PROBE_HEADER, RECEIPT } from '../relay/ownRoutes';
import { signatureHeaders } from '../signature/headers';
import { refuse, type Refusal } from '../signature/refusal';
import { verifyDelivery } from '../signature/verify';
import { handOverToOwnRoute, ownItem } from './ownItem';
import { passOn } from './passOn';
import { SAMPLE_HEADER, sampleFor } from './sample';
import { readSettings } from './settings';

function answer(context: IWebhookFunctions, item?: Row, refusal?: Refusal): IWebhookResponseData {
	const workflowData = item && [[{ json: item }]];
	if (!refusal) return { workflowData, webhookResponse: RECEIPT };
	context.getResponseObject().status(refusal.status).type('text/plain').send(refusal.reason);
	return { workflowData, noWebhookResponse: true };
}

async function rawBodyOf(context: IWebhookFunctions): Promise<Buffer> {
	const request = context.getRequestObject();
	// A form upload has been consumed by n8n, and is then refused for its signature.
	if (!request.rawBody) await attempt(async () => await request.readRawBody());
	return request.rawBody ?? Buffer.alloc(0);
}

async function handle(context: IWebhookFunctions): Promise<IWebhookResponseData> {
	const headers = context.getHeaderData();
	if (headers[PROBE_HEADER]) return answer(context);
	const settings = readSettings(context);
	if (headers[SAMPLE_HEADER] && settings.testsWithSample && context.getMode() === 'manual') {
		return answer(context, sampleFor(settings));
	}

	const body = await rawBodyOf(context);
	const claim = await verifyDelivery(
		{ body, headers },
		settings.signers,
		async (url, limits) => await fetchSmall(context, { url }, limits),
	);
	if (!claim.ok) return answer(context, undefined, claim);
	const event = parseEvent(body);
	if (!event) {
		return answer(
			context,
			undefined,
			refuse(400, 'The body is not a JSON object, or is nested too deeply'),
		);
	}

	const message = {
		body,
		headers: { ...signatureHeaders(headers, claim.value), 'content-type': 'application/json' },
	};
	const delivery = { event, message, settings };
	const [item, relayed] = await Promise.all([
		ownItem(context, delivery),
		attempt(async () => await passOn(context, delivery)),
	]);
	const misses = relayed.ok ? relayed.value : [`the other triggers. ${relayed.problem.summary}`];
	if (misses.length === 0) return answer(context, item);
	for (const miss of misses)
		context.logger.warn(`Partner Center event ${event.eventId} did not reach ${miss}`);
	const isHandedOver = item && (await handOverToOwnRoute(context, delivery));
	return answer(
		context,
		isHandedOver ? undefined : item,
		refuse(503, "The event did not reach every receiver. n8n's log says which."),
	);
}

/** Never throws: n8n would record a failed execution for a request that anyone can send. */
export async function receiveDelivery(context: IWebhookFunctions): Promise<IWebhookResponseData> {
	const result = await attempt(async () => await handle(context));
	if (result.ok) return result.value;
	context.logger.error(
		`Partner Center trigger could not take a delivery. ${result.problem.summary}`,
	);
	return answer(
		context,
		undefined,
		refuse(503, "The trigger could not take the delivery. n8n's log says why."),
	);
}
