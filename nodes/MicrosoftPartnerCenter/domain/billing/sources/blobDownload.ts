import { createHash } from 'node:crypto';

import type { ApiClient } from '../../../plumbing/api/client';
import { backOff } from '../../../plumbing/api/retries';
import { isTemporary, type HeaderMap } from '../../../plumbing/api/wire';
import { attempt, Problem } from '../../../plumbing/common/problem';
import { interruption, MINUTE, unlessAborted } from '../../../plumbing/common/time';
import { open, type HttpContext, type OpenReply } from '../../../plumbing/n8n/plainHttp';
import { cutOff } from './cutOff';
import { isGzip } from './gunzip';

const SILENCE_LIMIT = MINUTE;
const MAX_RESUMES = 5;

interface Blob {
	context: HttpContext;
	client: ApiClient;
	url: string;
}

function changed(): Problem {
	return cutOff('it changed while it was being fetched');
}

async function openBlob({ context, client, url }: Blob, headers?: HeaderMap): Promise<OpenReply> {
	const { retryPolicy, signal } = client.settings;
	for (let failures = 0; ; failures++) {
		const reply = await open(context, { url, headers }, { timeout: SILENCE_LIMIT, signal });
		const status = 'status' in reply ? reply.status : undefined;
		if ('status' in reply && (status === 200 || (headers && status === 206))) return reply;
		if ('status' in reply) reply.body.destroy();
		if (status === 412 || status === 416) throw changed();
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

/** What has been passed on of a file, against which a resumed download is checked. */
class Progress {
	size = 0;
	/** How much of the current reply is still a repeat. */
	toSkip = 0;
	private readonly hash = createHash('sha256');
	private etag?: string;
	/** False when the HTTP client unzips, as its offsets are then not the storage's. */
	private isAsStored = true;

	add(chunk: Buffer, reply: OpenReply): void {
		if (this.size === 0) [this.etag, this.isAsStored] = [reply.headers.etag, isGzip(chunk)];
		this.size += chunk.length;
		this.hash.update(chunk);
	}

	/** The last byte is asked for again, as a range that begins at the file's end is refused. */
	get resumeHeaders(): HeaderMap | undefined {
		if (!this.etag || !this.isAsStored) return undefined;
		return { Range: `bytes=${this.size - 1}-`, 'If-Match': this.etag };
	}

	/** Gives a filter that drops what was passed on before, and throws if this is another file. */
	skipperFor({ status, headers }: OpenReply): (chunk: Buffer) => Buffer {
		const isPartial = status === 206;
		const isMisplaced =
			isPartial && !headers['content-range']?.startsWith(`bytes ${this.size - 1}-`);
		if (isMisplaced || (this.etag && (headers.etag ?? this.etag) !== this.etag)) throw changed();
		const [expected, again] = [this.hash.copy().digest(), createHash('sha256')];
		this.toSkip = isPartial ? 1 : this.size;
		return (chunk) => {
			if (this.toSkip === 0) return chunk;
			const skipped = chunk.subarray(0, this.toSkip);
			this.toSkip -= skipped.length;
			again.update(skipped);
			if (this.toSkip === 0 && !isPartial && !again.digest().equals(expected)) throw changed();
			return chunk.subarray(skipped.length);
		};
	}
}

/** Gives whether the reply came to its end. */
async function* readReply(
	reply: OpenReply,
	progress: Progress,
	signal?: AbortSignal,
): AsyncGenerator<Buffer, boolean> {
	try {
		const skip = progress.skipperFor(reply);
		const chunks = reply.body[Symbol.asyncIterator]();
		for (;;) {
			const next = await attempt(
				async () => await unlessAborted(chunks.next(), AbortSignal.timeout(SILENCE_LIMIT)),
			);
			if (signal?.aborted) throw interruption(signal);
			if (!next.ok) return false;
			if (next.value.done && progress.toSkip > 0) throw changed();
			if (next.value.done) return true;
			const chunk = skip(next.value.value);
			if (chunk.length === 0) continue;
			progress.add(chunk, reply);
			yield chunk;
		}
	} finally {
		reply.body.destroy();
	}
}

/** Resumes where a download breaks. Storage gets no bearer token: the URL's signature lets us in. */
export async function* downloadBlob(blob: Blob): AsyncGenerator<Buffer> {
	const progress = new Progress();
	for (let resumes = 0; ; resumes++) {
		const reply = await openBlob(blob, progress.resumeHeaders);
		if (yield* readReply(reply, progress, blob.client.settings.signal)) return;
		if (resumes === MAX_RESUMES) throw cutOff(`its download broke off ${resumes + 1} times`);
		await blob.client.wait(backOff(Math.min(resumes, 2)));
	}
}
