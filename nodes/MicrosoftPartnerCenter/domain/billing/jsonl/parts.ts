import type { InvoiceLine } from '../lines';
import { RawFieldReader } from '../rawFields';

/** Some of n8n's stores read a whole file into memory, so no file is larger than this. */
const MAX_PART_BYTES = 16 * 1024 * 1024;
const NEWLINE = 0x0a;

export interface Part {
	/** Valid only until the next part is asked for: one buffer serves them all. */
	bytes: Buffer;
	lineCount: number;
}

export async function* intoParts(batches: AsyncIterable<InvoiceLine[]>): AsyncGenerator<Part> {
	const buffer = Buffer.alloc(MAX_PART_BYTES);
	const reader = new RawFieldReader(() => false);
	let size = 0;
	let lineCount = 0;
	for await (const batch of batches) {
		for (const { text } of batch) {
			// Only its check is wanted: a damaged line must not pass as data.
			reader.read(text);
			if (size + Buffer.byteLength(text) >= MAX_PART_BYTES) {
				yield { bytes: buffer.subarray(0, size), lineCount };
				size = lineCount = 0;
			}
			size += buffer.write(text, size);
			buffer[size++] = NEWLINE;
			lineCount++;
		}
	}
	if (lineCount > 0) yield { bytes: buffer.subarray(0, size), lineCount };
}
