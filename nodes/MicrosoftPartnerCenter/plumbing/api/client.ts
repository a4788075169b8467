import { randomUUID } from 'node:crypto';

import { isRow, lowerKeys, parseJson, type Json, type Row } from '../common/json';
import { attempt, Problem, unwrap } from '../common/problem';
import { SECOND, unlessAborted, type Clock } from '../common/time';
import { PARTNER_CENTER, type Endpoint } from './clouds';
import { explainReply } from './explainReply';
import type { Pacer } from './pacer';
import { backOff, retryAfter, type RetryPolicy } from './retries';
import type { StoredToken, Tenant, TokenTenant } from './tenant';
import {
	isSuccess,
	isTemporary,
	type HeaderMap,
	type Method,
	type NoReply,
	type Transport,
	type WireReply,
	type WireRequest,
} from './wire';

export interface ApiRequest {
	method?: Method;
	/** Begins with a slash. It is only ever appended to the credential's own host. */
	path: string;
	query?: Record<string, string | number | undefined>;
	headers?: HeaderMap;
	/** Text is sent as it is, and must be JSON. */
	body?: Json;
	/** For a caller that repeats a write itself. */
	requestId?: string;
	/** For a large file, which then comes as the reply's `stream`. */
	isStreamed?: boolean;
	/** For a list whose only row may come bare, without a collection around it. */
	mayBeOneRow?: boolean;
	/** Marks a write that does no harm when it arrives twice. */
	repeatable?: boolean;
	/** Reports a 429 at once, for a limit that waiting a moment does not lift. */
	failWhenThrottled?: boolean;
	/** The route reaches into the customer's tenant, where roles and policies are the customer's. */
	needsCustomerRole?: boolean;
}

export interface ApiReply extends WireReply {
	correlationId: string;
}

export interface ClientSettings {
	endpoint: Endpoint;
	tenant: Tenant;
	appOnly: boolean;
	storedToken: StoredToken;
	tokenTenant?: TokenTenant;
	transport: Transport;
	pacer: Pacer;
	retryPolicy: RetryPolicy;
	clock: Clock;
	signal?: AbortSignal;
}

/** The one way to Microsoft's APIs. Every failure leaves it as a `Problem`. */
export class ApiClient {
	constructor(readonly settings: ClientSettings) {}

	/** The same connection and pacing, for work that also ends when `signal` aborts. */
	until(signal: AbortSignal): ApiClient {
		const outer = this.settings.signal;
		return new ApiClient({
			...this.settings,
			signal: outer ? AbortSignal.any([outer, signal]) : signal,
		});
	}

	async wait(milliseconds: number): Promise<void> {
		await this.settings.clock.sleep(milliseconds, this.settings.signal);
	}

	async row(request: ApiRequest): Promise<Row> {
		const reply = await this.send(request);
		const body = this.readJson(reply);
		if (!isRow(body)) throw this.unreadable(reply);
		return body;
	}

	async json(request: ApiRequest): Promise<Json> {
		return this.readJson(await this.send(request));
	}

	/** An empty body is null. */
	readJson(reply: ApiReply): Json {
		if (reply.bytes.length < 8 && reply.bytes.toString().trim() === '') return null;
		const body = lowerKeys(parseJson(reply.bytes));
		if (body === undefined) throw this.unreadable(reply);
		return body;
	}

	unreadable({ status, correlationId }: ApiReply): Problem {
		return new Problem(
			`${this.settings.endpoint.service.label} sent a reply that cannot be read`,
			'It is not the expected JSON, or is nested too deeply. Check whether a proxy answers in its place.',
			{ status, correlationId, isTransient: true },
		);
	}

	async send(request: ApiRequest): Promise<ApiReply> {
		const { retryPolicy, signal } = this.settings;
		const repeatable = request.repeatable ?? (request.method ?? 'GET') === 'GET';
		const correlationId = randomUUID();
		let requestId = request.requestId ?? randomUUID();
		let failures = 0;
		let throttles = 0;
		let waited = 0;
		let neverSent = true;

		for (;;) {
			const wire = this.toWire(request, requestId, correlationId);
			const sent = await attempt(
				async () => await unlessAborted(this.sendPaced(wire, request, throttles), signal),
			);
			if (!sent.ok)
				throw sent.problem.with({ neverSent: neverSent && sent.problem.facts.neverSent });
			const { reply, wait } = sent.value;
			const answered = 'status' in reply;
			if (answered && isSuccess(reply.status)) return { ...reply, correlationId };

			const throttled = answered && reply.status === 429;
			neverSent &&= answered ? throttled : reply.neverSent;
			const delay = wait ?? backOff(failures);
			waited += delay;
			const mayRetry = throttled
				? !request.failWhenThrottled && throttles++ < retryPolicy.throttledRetries
				: isSafeToRetry(reply, repeatable) && failures++ < retryPolicy.retries;
			if (!mayRetry || waited > retryPolicy.totalWait) {
				throw this.explain(reply, request, { correlationId, repeatable, wait }).with({ neverSent });
			}
			// After a 429 the pacer does the waiting, for every call at once.
			if (!throttled) await this.wait(delay);
			// The request id is an idempotency key: it stays only while the outcome is unknown.
			if (answered) requestId = randomUUID();
		}
	}

	private async sendPaced(
		wire: WireRequest,
		request: ApiRequest,
		earlierThrottles: number,
	): Promise<{ reply: WireReply | NoReply; wait?: number }> {
		const { pacer, transport, clock, retryPolicy, signal } = this.settings;
		const start = await pacer.start(signal);
		const outcome = await attempt(async () => await transport(wire));
		const reply = outcome.ok && 'status' in outcome.value ? outcome.value : undefined;
		const asked = reply && retryAfter(reply, clock.now());
		const throttle = reply?.status === 429 ? (asked ?? backOff(earlierThrottles + 1)) : undefined;
		// A wait that this call will not sit out must not hold up the others.
		const pausesAll = !request.failWhenThrottled && (throttle ?? Infinity) <= retryPolicy.totalWait;
		pacer.finish(start, pausesAll ? throttle : undefined);
		return { reply: unwrap(outcome), wait: throttle ?? asked };
	}

	private toWire(request: ApiRequest, requestId: string, correlationId: string): WireRequest {
		const { endpoint, retryPolicy } = this.settings;
		const { body } = request;
		const query = Object.entries(request.query ?? {})
			.flatMap(([name, value]) =>
				value === undefined ? [] : `${name}=${encodeURIComponent(value)}`,
			)
			.join('&');
		const separator = request.path.includes('?') ? '&' : '?';
		const tracing =
			endpoint.service === PARTNER_CENTER
				? {
						'MS-RequestId': requestId,
						'MS-CorrelationId': correlationId,
						'MS-Contract-Version': 'v1',
						'MS-PartnerCenter-Application': 'n8n-nodes-microsoft-partner-center',
					}
				: { 'client-request-id': correlationId };
		return {
			method: request.method ?? 'GET',
			url: endpoint.baseUrl + request.path + (query && separator + query),
			headers: {
				Accept: 'application/json',
				...(body !== undefined && { 'Content-Type': 'application/json' }),
				...request.headers,
				...tracing,
			},
			body: typeof body === 'string' ? body : JSON.stringify(body),
			timeout: retryPolicy.timeout,
			...(request.isStreamed && { isStreamed: true }),
		};
	}

	private explain(
		reply: WireReply | NoReply,
		{ needsCustomerRole }: ApiRequest,
		{
			correlationId,
			repeatable,
			wait,
		}: { correlationId: string; repeatable: boolean; wait?: number },
	): Problem {
		const { endpoint, appOnly, storedToken } = this.settings;
		if ('status' in reply) {
			const problem = explainReply(reply, {
				service: endpoint.service,
				appOnly,
				storedToken,
				correlationId,
				needsCustomerRole,
			});
			if (wait === undefined) return problem;
			const cure = `It asks to wait ${Math.ceil(wait / SECOND)} seconds. ${problem.cure}`;
			return new Problem(problem.message, cure, { ...problem.facts, retryAfter: wait });
		}
		const message = `${endpoint.service.label} could not be reached: ${reply.reason}`;
		const cureAt = (place: string): string =>
			reply.cure ??
			(repeatable || reply.neverSent
				? `Check that n8n can connect to ${place} and to Entra, and try again.`
				: 'The request may have arrived all the same. Check before you try again.');
		return new Problem(message, cureAt(endpoint.baseUrl), {
			correlationId,
			isTransient: true,
			shareable: { message, cure: cureAt("the credential's API") },
		});
	}
}

function isSafeToRetry(reply: WireReply | NoReply, repeatable: boolean): boolean {
	return 'status' in reply
		? repeatable && isTemporary(reply.status)
		: repeatable || reply.neverSent;
}
