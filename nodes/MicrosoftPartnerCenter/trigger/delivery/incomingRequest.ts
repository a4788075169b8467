import type { IWebhookFunctions, IWebhookResponseData } from 'n8n-workflow';

import type { Row } from '../../plumbing/common/json';
import { attempt } from '../../plumbing/common/problem';
import { MINUTE, SECOND, type Clock } from '../../plumbing/common/time';
import { RECEIPT } from '../relay/ownRoutes';
import type { IncomingHeaders } from '../signature/headers';
import type { Refusal } from '../signature/refusal';

const LONGEST_START = 5 * MINUTE;

type Response = ReturnType<IWebhookFunctions['getResponseObject']>;

interface AnswerFate {
	status: number;
	/** The sender was still waiting. */
	wasHeard: boolean;
}

export interface IncomingRequest {
	url: string;
	headers: IncomingHeaders;
	body: Buffer;
	isTest: boolean;
	/** The trigger's production URL, which n8n gives even in a test. */
	webhookUrl?: string;
	onAnswered(listener: (fate: AnswerFate) => void): void;
	/** n8n answers 500 when it cannot start the execution. */
	onFailedStart(listener: () => void): void;
}

export interface DeliveryAnswer {
	/** Starts the workflow. */
	item?: Row;
	refusal?: Refusal;
	receipt?: string;
}

/** A sender that gives up closes the connection before n8n knows whether the execution starts. */
async function fateOf(response: Response, clock: Clock): Promise<AnswerFate> {
	if (!response.destroyed) await new Promise((resolve) => response.once('close', resolve));
	const wasHeard = response.writableEnded;
	const deadline = clock.now() + LONGEST_START;
	while (!response.writableEnded && clock.now() < deadline) await clock.sleep(SECOND);
	return { status: response.statusCode, wasHeard };
}

export async function readRequest(
	context: IWebhookFunctions,
	clock: Clock,
): Promise<IncomingRequest> {
	const request = context.getRequestObject();
	const response = context.getResponseObject();
	// A form upload has been consumed by n8n, and is then refused for its signature.
	if (!request.rawBody) await attempt(async () => await request.readRawBody());
	return {
		url: request.url,
		headers: context.getHeaderData(),
		body: request.rawBody ?? Buffer.alloc(0),
		isTest: context.getMode() === 'manual',
		webhookUrl: context.getNodeWebhookUrl('default'),
		onAnswered: (listener) => void fateOf(response, clock).then(listener),
		onFailedStart: (listener) =>
			void fateOf(response, clock).then(({ status }) => status === 500 && listener()),
	};
}

export function sendAnswer(
	context: IWebhookFunctions,
	{ item, refusal, receipt = RECEIPT }: DeliveryAnswer,
): IWebhookResponseData {
	const workflowData = item && [[{ json: item }]];
	if (!refusal) return { workflowData, webhookResponse: receipt };
	context.getResponseObject().status(refusal.status).type('text/plain').send(refusal.reason);
	return { workflowData, noWebhookResponse: true };
}
