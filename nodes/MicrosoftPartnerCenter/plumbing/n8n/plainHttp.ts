import type { IHttpRequestOptions, IN8nHttpFullResponse } from 'n8n-workflow';

import { describeBreak, type ByteStream, type HeaderMap, type NoReply } from '../api/wire';
import { attempt } from '../common/problem';
import { unlessAborted } from '../common/time';
import { readBreak, type ThrownError } from './thrownErrors';

export interface PlainRequest {
	url: string;
	method?: 'GET' | 'POST';
	headers?: HeaderMap;
	body?: Buffer;
}

export interface OpenReply {
	status: number;
	headers: HeaderMap;
	body: ByteStream;
}

export interface SmallReply {
	status: number;
	headers: HeaderMap;
	/** Undefined when the body is over the limit. */
	bytes?: Buffer;
}

export interface HttpContext {
	helpers: { httpRequest(options: IHttpRequestOptions): Promise<unknown> };
}

/** A request that carries no credential and follows no redirect. */
export async function open(
	context: HttpContext,
	request: PlainRequest,
	{ timeout, signal }: { timeout: number; signal?: AbortSignal },
): Promise<OpenReply | NoReply> {
	try {
		const reply = (await context.helpers.httpRequest({
			method: 'GET',
			...request,
			timeout,
			abortSignal: signal,
			encoding: 'stream',
			returnFullResponse: true,
			disableFollowRedirect: true,
			ignoreHttpStatusErrors: true,
		})) as IN8nHttpFullResponse;
		return {
			status: reply.statusCode,
			headers: reply.headers as HeaderMap,
			body: reply.body as ByteStream,
		};
	} catch (error) {
		return readBreak(error as ThrownError);
	}
}

export async function readAtMost(body: ByteStream, maxBytes: number): Promise<Buffer | undefined> {
	const chunks: Buffer[] = [];
	let size = 0;
	for await (const chunk of body) {
		size += chunk.length;
		if (size > maxBytes) return undefined;
		chunks.push(chunk);
	}
	return Buffer.concat(chunks);
}

/** The time limit covers the body too, so a reply that drips for ever is cut off. */
export async function fetchSmall(
	context: HttpContext,
	request: PlainRequest,
	{ timeout, maxBytes }: { timeout: number; maxBytes: number },
): Promise<SmallReply | NoReply> {
	const signal = AbortSignal.timeout(timeout);
	const reply = await open(context, request, { timeout, signal });
	if (!('status' in reply)) return reply;
	const read = await attempt(
		async () => await unlessAborted(readAtMost(reply.body, maxBytes), signal),
	);
	reply.body.destroy();
	if (!read.ok) return describeBreak(signal.aborted ? 'ETIMEDOUT' : 'ECONNRESET');
	return { status: reply.status, headers: reply.headers, bytes: read.value };
}

export type Post = (request: PlainRequest, timeout: number) => Promise<SmallReply | NoReply>;

/** For relays and probes, whose answer is a few words. */
export function posterFor(context: HttpContext, send = fetchSmall): Post {
	return async (request, timeout) =>
		await send(context, { ...request, method: 'POST' }, { timeout, maxBytes: 16 * 1024 });
}
