import type { Seam } from './gzipMembers';
import { withSeams } from './gzipMembers';
import { attempt, type Problem } from './problem';
import { SECOND } from './time';

const SEAM_PATIENCE = 10 * SECOND;

/** Left to the garbage collector, chunks set off a full collection of n8n's heap for every 50 MB. */
function release({ buffer, length }: Uint8Array): void {
	// Node 20 has no `transfer`.
	if (length === buffer.byteLength) (buffer as { transfer?(size: 0): unknown }).transfer?.(0);
}

/** The unzipper does not say when it has caught up. Bytes that only look like a header are waited out. */
async function seamTimesOut(): Promise<undefined> {
	const deadline = AbortSignal.timeout(SEAM_PATIENCE);
	return await new Promise((resolve) =>
		deadline.addEventListener('abort', () => resolve(undefined)),
	);
}

/**
 * Feeds an unzipper only while a read is waiting. Piping would let its queues, which count chunks
 * and not bytes, take in a whole file. Returns whether another member follows.
 */
async function* unzipMember(
	pieces: AsyncIterator<Uint8Array | Seam, undefined>,
	damaged: (why: string) => Problem,
): AsyncGenerator<Uint8Array, boolean> {
	const { readable, writable } = new DecompressionStream('gzip');
	const reader = (readable as ReadableStream<Uint8Array>).getReader();
	const writer = writable.getWriter();
	// A failed write fails the next read too, which is where it is reported.
	const ignore = (): undefined => undefined;
	let fed: Promise<undefined> | undefined = Promise.resolve(undefined);
	let seam: Seam | undefined;
	let size = 0;
	const close = (): undefined => void writer.close().catch(ignore);

	try {
		for (;;) {
			const read = attempt(async () => await reader.read());
			while (fed && (await Promise.race([read, fed])) === undefined) {
				const { value: piece } = await pieces.next();
				seam = piece && 'size' in piece ? piece : undefined;
				if (!piece || seam?.size === size) fed = close();
				else if (!('size' in piece)) fed = writer.write(piece).then(ignore, ignore);
				else if (piece.size > size) fed = seamTimesOut();
			}
			const output = await read;
			if (!output.ok) throw damaged('it cannot be unzipped to its end');
			if (output.value.done) return seam !== undefined;
			size = (size + output.value.value.length) >>> 0;
			if (fed && seam?.size === size) fed = close();
			yield output.value.value;
			release(output.value.value);
		}
	} finally {
		void reader.cancel().catch(ignore);
	}
}

/**
 * A gzip file can have several members. From Node 24.19 on the unzipper takes only one, so each gets
 * its own. A chunk is valid only until the next is asked for.
 */
export async function* unzipOnDemand(
	first: Uint8Array,
	rest: AsyncIterator<Uint8Array> | Iterator<Uint8Array>,
	damaged: (why: string) => Problem,
): AsyncGenerator<Uint8Array> {
	const pieces = withSeams(first, rest);
	while (yield* unzipMember(pieces, damaged));
}
