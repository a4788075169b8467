import type { IWebhookFunctions, IWebhookResponseData } from 'n8n-workflow';

import { parseEvent } from '../../domain/events/parse';
import { attempt } from '../../plumbing/common/problem';
import { takeReport } from '../deliveryReports';
import { readEnvironment, type Environment, type Process } from '../environment';
import { ownAddress, ownResponder } from '../ownAddress';
import { decodeRoster, publishedIn } from '../registration/rosterFormat';
import { FOR_REPORTS, PROBE_HEADER, probeReceipt, TENANT_HEADER } from '../relay/ownRoutes';
import type { Miss } from '../relay/relay';
import { SAMPLE_HEADER, sampleFor } from '../sample';
import { parseSettings } from '../settings';
import { signatureHeaders } from '../signature/headers';
import { refuse } from '../signature/refusal';
import { verifyDelivery } from '../signature/verify';
import { isWanted, itemToEmit } from './emitDelivery';
import {
	readRequest,
	sendAnswer,
	type DeliveryAnswer,
	type IncomingRequest,
} from './incomingRequest';
import { refuseDelivery, reportItem } from './refuseDelivery';
import { relayDelivery, type VerifiedDelivery } from './relayDelivery';

const NOT_AN_EVENT = refuse(400, 'The body is not a JSON object, or is nested too deeply');
const NOT_RELAYED = refuse(503, "The event did not reach every receiver. n8n's log says which.");
const NOT_TAKEN = refuse(503, "The trigger could not take the delivery. n8n's log says why.");
const OVERLOADED = refuse(503, 'n8n is busy: too many events are waiting to be passed on');

function answerProbe(request: IncomingRequest, environment: Environment): DeliveryAnswer {
	const address = ownAddress(request.webhookUrl, environment);
	const report =
		request.headers[PROBE_HEADER] === FOR_REPORTS && !request.isTest
			? takeReport(environment, parseSettings(environment.parameters))
			: undefined;
	return {
		receipt: probeReceipt(ownResponder(environment, address)),
		item: reportItem(report, request, environment),
	};
}

function noteDelivery({ event, roster, request, environment }: VerifiedDelivery): void {
	const { webhookId, memory, clock } = environment;
	memory.refusals.noteAcceptance(webhookId);
	memory.lastDeliveries.set(webhookId, clock.now());
	// A relay's sender is the lead, which sees a failure for itself. Only Microsoft gives up unseen.
	if (request.headers[TENANT_HEADER]) return;
	const others = publishedIn(roster);
	request.onAnswered(({ wasHeard }) =>
		memory.turnedAway.noteAnswer(webhookId, others, event, wasHeard),
	);
}

function noteMisses(misses: Miss[], { event, environment }: VerifiedDelivery): void {
	const { turnedAway, deliveryLog } = environment.memory;
	for (const { text, overloaded } of misses) {
		if (overloaded) turnedAway.note(overloaded, event);
		const line = `Partner Center event ${event.eventId} did not reach ${text}`;
		deliveryLog.warn(environment.logger, text, line);
	}
}

/** A delivery's steps: verify, parse, relay, emit, answer. */
async function handle(request: IncomingRequest, environment: Environment): Promise<DeliveryAnswer> {
	const { headers, body } = request;
	if (headers[PROBE_HEADER]) return answerProbe(request, environment);
	const settings = parseSettings(environment.parameters);
	if (headers[SAMPLE_HEADER] && settings.testsWithSample && request.isTest) {
		return { item: sampleFor(settings) };
	}

	const claim = await verifyDelivery(
		request,
		environment.memory.signerStore(settings.trust),
		environment.download,
	);
	if (!claim.ok) return refuseDelivery(claim, request, environment);

	const event = parseEvent(body);
	if (!event) return refuseDelivery(NOT_AN_EVENT, request, environment);

	const message = {
		body,
		headers: { ...signatureHeaders(headers, claim.value), 'content-type': 'application/json' },
	};
	const roster = decodeRoster(request.url);
	const delivery = { event, message, roster, request, settings, environment };
	if (!request.isTest) noteDelivery(delivery);
	const { misses, isFull } = await relayDelivery(delivery);
	noteMisses(misses, delivery);
	if (isFull) {
		if (isWanted(delivery)) environment.memory.turnedAway.note(environment.webhookId, event);
		return { refusal: OVERLOADED };
	}

	const willRefuse = misses.length > 0;
	const item = await itemToEmit(delivery, { willRefuse });
	return { item, refusal: willRefuse ? NOT_RELAYED : undefined };
}

/** Never throws: n8n would record a failed execution for a request that anyone can send. */
export async function receiveDelivery(
	context: IWebhookFunctions,
	ownProcess: Process,
): Promise<IWebhookResponseData> {
	const answer = await attempt(
		async () =>
			await handle(
				await readRequest(context, ownProcess.clock),
				readEnvironment(context, ownProcess),
			),
	);
	if (answer.ok) return sendAnswer(context, answer.value);
	context.logger.error(
		`Partner Center trigger could not take a delivery. ${answer.problem.summary}`,
	);
	return sendAnswer(context, { refusal: NOT_TAKEN });
}
