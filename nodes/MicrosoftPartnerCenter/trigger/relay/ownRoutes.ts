import { isSuccess, type NoReply } from '../../plumbing/api/wire';
import { SECOND } from '../../plumbing/common/time';
import type { PlainRequest, Post, SmallReply } from '../../plumbing/n8n/plainHttp';
import { readRouteAnswer, type RouteAnswer } from '../../plumbing/n8n/routeAnswers';
import { TEST_ENDPOINT, urlOf, type Address } from '../registration/address';
import type { TriggerKey } from '../registration/roster';

/** A login page in front of n8n answers 200 too, so only this body counts as received. */
export const RECEIPT = 'Received by the Microsoft Partner Center Trigger';
export const PROBE_HEADER = 'x-partner-center-probe';

/** The probe's value with which a check asks a webhook process to raise what it has to report. */
export const FOR_REPORTS = 'reports';
/** A relay has no roster, so the roster's tenant mark travels in this. */
export const TENANT_HEADER = 'x-partner-center-tenant';

export type Message = Pick<PlainRequest, 'headers' | 'body'>;

/** Who answered a probe, as hashes. A copy of a workflow has its original's webhook id. */
export interface Responder {
	n8n: string;
	workflow: string;
}

export type Reach =
	| { state: 'received'; responder?: Responder }
	| {
			state: RouteAnswer | 'timedOut' | 'failed';
			reason: string;
			cure?: string;
	  };

const PROBE_TIMEOUT = 10 * SECOND;

const REASONS: Record<RouteAnswer, string> = {
	busy: 'n8n is starting, or its database is busy',
	notStarted: 'n8n could not start its workflow',
	gone: 'n8n has no such route',
};

export const HOW_TO_REACH_ITSELF =
	"Set the trigger's option 'Relay Base URL' (relayBaseUrl) to an address at which n8n reaches itself, e.g. http://localhost:5678. If n8n has an HTTP proxy, put that host in NO_PROXY.";

export function probeReceipt({ n8n, workflow }: Responder): string {
	return `${RECEIPT} (${n8n}.${workflow})`;
}

export function isUnreachable({ state }: Reach): boolean {
	return state === 'failed' || state === 'timedOut';
}

function judge(reply: SmallReply | NoReply): Reach {
	if (!('status' in reply))
		return {
			state: reply.timedOut ? 'timedOut' : 'failed',
			reason: reply.reason,
			cure: reply.cure,
		};
	const text = reply.bytes?.toString() ?? '';
	if (isSuccess(reply.status) && text.includes(RECEIPT)) {
		const [, n8n, workflow] = /\(([\w-]+)\.([\w-]+)\)/.exec(text) ?? [];
		return { state: 'received', ...(n8n && { responder: { n8n, workflow } }) };
	}
	const answer = readRouteAnswer(reply.status, text);
	return answer
		? { state: answer, reason: REASONS[answer] }
		: { state: 'failed', reason: `the answer was HTTP ${reply.status}, and no receipt` };
}

/** Reaches this n8n's Partner Center triggers. Of a URL, only the webhook id comes from outside. */
export class OwnRoutes {
	private readonly testRoots: string[];
	readonly root: string;

	constructor(
		private readonly self: Address & { isTest: boolean },
		{ relayBaseUrl, editorUrl }: { relayBaseUrl?: string; editorUrl: string },
		private readonly post: Post,
	) {
		this.root = relayBaseUrl ?? self.root;
		// Where webhooks have a host of their own, tests may be served by the editor's alone.
		this.testRoots = [...new Set([this.root, editorUrl.replace(/\/+$/, '')])];
	}

	async send({ webhookId, isTest }: TriggerKey, message: Message, timeout: number): Promise<Reach> {
		const endpoint = isTest && !this.self.isTest ? TEST_ENDPOINT : this.self.endpoint;
		let reach: Reach = { state: 'failed', reason: 'it has no address' };
		for (const root of isTest ? this.testRoots : [this.root]) {
			const url = urlOf({ root, endpoint, webhookId });
			reach = judge(await this.post({ ...message, url }, timeout));
			if (!isUnreachable(reach)) break;
		}
		return reach;
	}

	async probe(trigger: TriggerKey, purpose = '1'): Promise<Reach> {
		return await this.send(trigger, { headers: { [PROBE_HEADER]: purpose } }, PROBE_TIMEOUT);
	}
}
