import type { IAllExecuteFunctions, IN8nHttpFullResponse } from 'n8n-workflow';

import { lacksMfa } from '../api/faults';
import {
	isSuccess,
	type ByteStream,
	type NoReply,
	type Transport,
	type WireReply,
	type WireRequest,
} from '../api/wire';
import { attempt } from '../common/problem';
import { readAtMost } from './plainHttp';
import { readThrown, toReply, type ThrownError } from './thrownErrors';

const MAX_FAULT_BYTES = 64 * 1024;

/** n8n holds, signs with and refreshes the token. */
export function createTransport(
	context: IAllExecuteFunctions,
	credentialType: string,
	signIn: { usesCertificate: boolean },
): Transport {
	async function send(request: WireRequest, letN8nRefresh: boolean): Promise<WireReply | NoReply> {
		const { isStreamed, ...options } = request;
		try {
			const reply = (await context.helpers.httpRequestWithAuthentication.call(
				context,
				credentialType,
				{
					...options,
					// n8n writes the token into the headers that it is given.
					headers: { ...request.headers },
					encoding: isStreamed ? 'stream' : 'arraybuffer',
					returnFullResponse: true,
					disableFollowRedirect: true,
					ignoreHttpStatusErrors: !letN8nRefresh,
				},
			)) as IN8nHttpFullResponse;
			const { statusCode, statusMessage, headers } = reply;
			if (!isStreamed) return toReply(statusCode, statusMessage, headers, reply.body);
			const stream = reply.body as ByteStream;
			if (isSuccess(statusCode)) return { ...toReply(statusCode, statusMessage, headers), stream };
			const fault = await attempt(async () => await readAtMost(stream, MAX_FAULT_BYTES));
			return toReply(statusCode, statusMessage, headers, fault.ok ? fault.value : undefined);
		} catch (error) {
			return readThrown(error as ThrownError, request, signIn);
		}
	}

	let renewal: Promise<unknown> | undefined;

	/** Before 2.28, n8n would ask for a token for each of the calls that run side by side. */
	async function sendRenewing(request: WireRequest): Promise<WireReply | NoReply> {
		if (renewal) {
			await renewal;
			return await send(request, true);
		}
		const sending = send(request, true);
		renewal = sending.catch(() => undefined).finally(() => (renewal = undefined));
		return await sending;
	}

	// n8n refreshes only when a 401 is thrown, and older hosts drop the headers of a thrown reply.
	return async (request) => {
		const reply = await send(request, false);
		const mayHaveExpired = 'status' in reply && reply.status === 401 && !lacksMfa(reply);
		return mayHaveExpired ? await sendRenewing(request) : reply;
	};
}
