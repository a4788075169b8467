import type { IWebhookFunctions, IWebhookResponseData } from 'n8n-workflow';

import { asText } from '../../common/json';
import { attempt, quote } from '../../common/problem';
import { withoutSecrets } from '../../common/urls';
import { parseEvent } from '../../events/parse';
import { PROBE_HEADER, probeReceipt } from '../../relay/ownRoutes';
import { signatureHeaders } from '../../signature/headers';
import { refuse, type Refusal } from '../../signature/refusal';
import { verifyDelivery } from '../../signature/verify';
import { itemToEmit } from './emitDelivery';
import { readEnvironment, type Environment } from '../environment';
import { readRequest, sendAnswer, type Answer, type IncomingRequest } from './incomingRequest';
import { ownAddress, ownResponder } from '../ownAddress';
import { deliveryLog, signerStoreFor } from '../state/processState';
import { relayDelivery } from './relayDelivery';
import { SAMPLE_HEADER, sampleFor } from '../sample';
import { parseSettings } from '../settings';

const NOT_AN_EVENT = refuse(400, 'The body is not a JSON object, or is nested too deeply');
const NOT_RELAYED = refuse(503, "The event did not reach every receiver. n8n's log says which.");
const NOT_TAKEN = refuse(503, "The trigger could not take the delivery. n8n's log says why.");
const OVERLOADED = refuse(503, 'n8n is busy: too many events are waiting to be passed on');

/** If Microsoft's real signer is not the expected one, this line is how a user finds out. */
function refuseAndLog(
	refusal: Refusal,
	request: IncomingRequest,
	environment: Environment,
): Answer {
	const { webhookId, logger } = environment;
	const url = asText(request.headers['x-ms-certificate-url']);
	deliveryLog.warn(
		logger,
		`${webhookId} ${refusal.reason}`,
		`Partner Center trigger ${webhookId} refused a delivery with HTTP ${refusal.status}: ${refusal.reason}. Certificate URL: ${url ? quote(withoutSecrets(url), 300) : 'none'}`,
	);
	return { refusal };
}

/** A delivery's steps: verify, parse, relay, emit, answer. */
async function handle(request: IncomingRequest, environment: Environment): Promise<Answer> {
	const { headers, body } = request;
	if (headers[PROBE_HEADER]) {
		const address = ownAddress(request.webhookUrl, environment);
		return { receipt: probeReceipt(ownResponder(environment, address)) };
	}
	const settings = parseSettings(environment.parameters);
	if (headers[SAMPLE_HEADER] && settings.testsWithSample && request.isTest) {
		return { item: sampleFor(settings) };
	}

	const claim = await verifyDelivery(request, signerStoreFor(settings.trust), environment.download);
	if (!claim.ok) return refuseAndLog(claim, request, environment);

	const event = parseEvent(body);
	if (!event) return refuseAndLog(NOT_AN_EVENT, request, environment);

	const message = {
		body,
		headers: { ...signatureHeaders(headers, claim.value), 'content-type': 'application/json' },
	};
	const delivery = { event, message, request, settings, environment };
	const misses = await relayDelivery(delivery);
	if (misses === 'overloaded') return refuseAndLog(OVERLOADED, request, environment);
	for (const miss of misses) {
		const line = `Partner Center event ${event.eventId} did not reach ${miss}`;
		deliveryLog.warn(environment.logger, miss, line);
	}

	const willRefuse = misses.length > 0;
	const item = await itemToEmit(delivery, { willRefuse });
	return { item, refusal: willRefuse ? NOT_RELAYED : undefined };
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
