import type { ApiClient } from '../api/client';
import { backOff } from '../api/retries';
import { isTemporary } from '../api/wire';
import { attempt, Problem } from '../common/problem';
import { interruption, MINUTE, unlessAborted } from '../common/time';
import { open, type HttpContext, type OpenReply } from '../host/plainHttp';
import { cutOff } from './cutOff';

const SILENCE_LIMIT = MINUTE;

async function openBlob(context: HttpContext, client: ApiClient, url: string): Promise<OpenReply> {
	const { retryPolicy, signal } = client.settings;
	for (let failures = 0; ; failures++) {
		const reply = await open(context, { url }, { timeout: SILENCE_LIMIT, signal });
		const status = 'status' in reply ? reply.status : undefined;
		if ('status' in reply && status === 200) return reply;
		if ('status' in reply) reply.body.destroy();
		if (status === 403 || status === 404 || status === 410) {
			throw new Problem(
				"The link to the export's files has expired or was refused",
				'Run the node again to start a new export.',
				{ status },
			);
		}
		if (failures >= retryPolicy.retries || !isTemporary(status ?? 500)) {
			throw new Problem(
				`A file of the export could not be fetched: ${'reason' in reply ? reply.reason : 'the storage did not send it'}`,
				'Check that n8n can connect to Azure blob storage, and try again.',
				{ status },
			);
		}
		await client.wait(backOff(failures));
	}
}

/** Storage gets no bearer token: the URL's own signature lets us in. */
export async function* downloadBlob(
	context: HttpContext,
	client: ApiClient,
	url: string,
): AsyncGenerator<Buffer> {
	const { signal } = client.settings;
	const { body } = await openBlob(context, client, url);
	try {
		const chunks = body[Symbol.asyncIterator]();
		for (;;) {
			const next = await attempt(
				async () => await unlessAborted(chunks.next(), AbortSignal.timeout(SILENCE_LIMIT)),
			);
			if (signal?.aborted) throw interruption(signal);
			if (!next.ok) throw cutOff('its download broke off');
			if (next.value.done) return;
			yield next.value.value;
		}
	} finally {
		body.destroy();
	}
}
