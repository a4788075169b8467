import type { IAllExecuteFunctions, IN8nHttpFullResponse } from 'n8n-workflow';

import { explainSignIn } from '../api/explainSignIn';
import { lacksMfa } from '../api/faults';
import {
	describeBreak,
	type NoReply,
	type Transport,
	type WireReply,
	type WireRequest,
} from '../api/wire';
import { Problem } from '../common/problem';

/** The fields of interest on n8n's, axios's and the OAuth client's errors. */
interface ThrownError {
	message?: string;
	code?: unknown;
	status?: number;
	cause?: ThrownError;
	body?: { error_description?: string };
	config?: { url?: string };
	response?: { status: number; statusText?: string; headers?: object; data?: unknown };
}

function toReply(status: number, statusText = '', headers: object = {}, body?: unknown): WireReply {
	const bytes = Buffer.isBuffer(body) ? body : Buffer.from(typeof body === 'string' ? body : '');
	return { status, statusText, headers: { ...headers }, bytes };
}

function causesOf(error: ThrownError | undefined, depth = 5): ThrownError[] {
	return error && depth > 0 ? [error, ...causesOf(error.cause, depth - 1)] : [];
}

function readThrown(error: ThrownError, request: WireRequest): WireReply | NoReply {
	const causes = causesOf(error);
	const fromApi = causes.find((cause) => cause.config?.url === request.url);
	if (fromApi?.response) {
		const { status, statusText, headers, data } = fromApi.response;
		return toReply(status, statusText, headers, data);
	}
	if (fromApi) return describeBreak(String(fromApi.code));

	const words = causes.flatMap((cause) => [cause.body?.error_description, cause.message]);
	const known = explainSignIn(words.join('\n'));
	if (known) throw known;
	const fromEntra = causes.find((cause) => cause.config);
	if (fromEntra) {
		const reason = fromEntra.response ? 'it failed' : describeBreak(String(fromEntra.code)).reason;
		return { reason: `Entra gave no token, because ${reason}`, neverSent: true };
	}
	throw new Problem(
		`n8n could not send the request: ${causes.at(-1)?.message}`,
		"Check the credential, and n8n's proxy and SSRF settings.",
		{ affectsAllCalls: true },
	);
}

/** n8n holds, signs with and refreshes the token. It never passes through this package. */
export function createTransport(context: IAllExecuteFunctions, credentialType: string): Transport {
	async function send(request: WireRequest, letN8nRefresh: boolean): Promise<WireReply | NoReply> {
		try {
			const reply = (await context.helpers.httpRequestWithAuthentication.call(
				context,
				credentialType,
				{
					...request,
					// n8n writes the token into the headers that it is given.
					headers: { ...request.headers },
					encoding: 'arraybuffer',
					returnFullResponse: true,
					disableFollowRedirect: true,
					ignoreHttpStatusErrors: !letN8nRefresh,
				},
			)) as IN8nHttpFullResponse;
			return toReply(reply.statusCode, reply.statusMessage, reply.headers, reply.body);
		} catch (error) {
			return readThrown(error as ThrownError, request);
		}
	}

	// n8n refreshes only when a 401 is thrown, and older hosts drop the headers of a thrown reply.
	return async (request) => {
		const reply = await send(request, false);
		const mayHaveExpired = 'status' in reply && reply.status === 401 && !lacksMfa(reply);
		return mayHaveExpired ? await send(request, true) : reply;
	};
}
