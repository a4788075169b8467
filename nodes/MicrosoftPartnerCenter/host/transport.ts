import type { IAllExecuteFunctions, IN8nHttpFullResponse } from 'n8n-workflow';

import { lacksMfa } from '../api/faults';
import type { NoReply, Transport, WireReply, WireRequest } from '../api/wire';
import { readThrown, toReply, type ThrownError } from './thrownErrors';

/** n8n holds, signs with and refreshes the token. */
export function createTransport(
	context: IAllExecuteFunctions,
	credentialType: string,
	signIn: { usesCertificate: boolean },
): Transport {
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
