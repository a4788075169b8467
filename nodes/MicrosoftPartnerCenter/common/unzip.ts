import { attempt, type Problem } from './problem';

/** Left to the garbage collector, chunks set off a full collection of n8n's heap for every 50 MB. */
function release({ buffer, length }: Uint8Array): void {
	// Node 20 has no `transfer`.
	if (length === buffer.byteLength) (buffer as { transfer?(size: 0): unknown }).transfer?.(0);
}

/**
 * Feeds a gzip unzipper only while a read is waiting. Piping would let its queues, which count chunks
 * and not bytes, take in a whole file. A chunk is valid only until the next is asked for.
 */
export async function* unzipOnDemand(
	first: Uint8Array,
	rest: AsyncIterator<Uint8Array> | Iterator<Uint8Array>,
	damaged: (why: string) => Problem,
): AsyncGenerator<Uint8Array> {
	const { readable, writable } = new DecompressionStream('gzip');
	const reader = (readable as ReadableStream<Uint8Array>).getReader();
	const writer = writable.getWriter();
	// A failed write fails the next read too, which is where it is reported.
	const ignore = (): undefined => undefined;
	let written: Promise<undefined> | undefined = writer.write(first).then(ignore, ignore);
	try {
		for (;;) {
			const read = attempt(async () => await reader.read());
			while (written && (await Promise.race([read, written])) === undefined) {
				const next = await rest.next();
				if (next.done) void writer.close().catch(ignore);
				written = next.done ? undefined : writer.write(next.value).then(ignore, ignore);
			}
			const output = await read;
			if (!output.ok) throw damaged('it cannot be unzipped to its end');
			if (output.value.done) return;
			yield output.value.value;
			release(output.value.value);
		}
	} finally {
		void reader.cancel().catch(ignore);
	}
}
