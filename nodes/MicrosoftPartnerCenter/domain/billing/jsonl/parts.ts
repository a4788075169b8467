import type { Batches } from '../lines/line';

/** Some of n8n's stores read a whole file into memory, so no file is larger than this. */
const MAX_PART_BYTES = 16 * 1024 * 1024;
const NEWLINE = 0x0a;

export interface Part {
	/** Valid only until the next part is asked for: one buffer serves them all. */
	bytes: Buffer;
	lineCount: number;
}

export async function* intoParts(batches: Batches): AsyncGenerator<Part> {
	const buffer = Buffer.alloc(MAX_PART_BYTES);
	let size = 0;
	let lineCount = 0;
	for await (const batch of batches) {
		for (const line of batch) {
			const text = line.toText();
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
