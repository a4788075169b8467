/** Where the rows of a file wait until its header is known. */
export interface RowStore {
	put(text: string): Promise<Uint8Array> | Uint8Array;
	get(stored: Uint8Array): Promise<Buffer> | Buffer;
	/** A file has been written, and what it stored is no longer needed. */
	release(): void;
}

async function through(
	bytes: Uint8Array,
	stream: CompressionStream | DecompressionStream,
): Promise<Buffer> {
	// A Blob as the source would keep its bytes outside the heap, long after they are needed.
	const writer = stream.writable.getWriter();
	const chunks: Uint8Array[] = [];
	async function read(): Promise<void> {
		for await (const chunk of stream.readable as ReadableStream<Uint8Array>) chunks.push(chunk);
	}
	await Promise.all([writer.write(bytes), writer.close(), read()]);
	return Buffer.concat(chunks);
}

/** For a file for each customer, where all of them are under way until the export ends. */
export const zippedStore: RowStore = {
	// A copy of its own, as a small Buffer keeps the whole pool that it was cut from alive.
	put: async (text) =>
		new Uint8Array(await through(Buffer.from(text), new CompressionStream('deflate'))),
	get: async (stored) => await through(stored, new DecompressionStream('deflate')),
	release: () => undefined,
};

/** For one file at a time, where zipping would take longer than all else together. */
export function plainStore(capacity: number): RowStore {
	// Its pages cost no memory until they are written.
	const buffer = Buffer.allocUnsafe(capacity);
	let size = 0;
	return {
		put(text) {
			// A character takes three bytes at most.
			if (size + 3 * text.length > capacity) return Buffer.from(text);
			const start = size;
			size += buffer.write(text, start);
			return buffer.subarray(start, size);
		},
		get: (stored) => stored as Buffer,
		release: () => (size = 0),
	};
}
