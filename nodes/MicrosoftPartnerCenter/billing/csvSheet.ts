export const LINE_END = '\r\n';

interface Block {
	/** How many columns its rows have. */
	width: number;
	rowCount: number;
	zipped: Uint8Array;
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

/**
 * The rows of one file, until its header is known: a later line can bring a new column. They are
 * held zipped, because every customer can have a file under way.
 */
export class Sheet {
	rowCount = 0;
	size = 0;
	pendingSize = 0;
	private pending: string[] = [];
	private pendingWidth = 0;
	private readonly blocks: Block[] = [];

	/** Rows of another width than the pending ones need `seal` first. */
	accepts(width: number): boolean {
		return this.pending.length === 0 || width === this.pendingWidth;
	}

	add(row: string, width: number): void {
		const size = Buffer.byteLength(row) + LINE_END.length;
		this.pending.push(row);
		this.pendingWidth = width;
		this.pendingSize += size;
		this.size += size;
		this.rowCount++;
	}

	async seal(): Promise<void> {
		if (this.pending.length === 0) return;
		const bytes = Buffer.from(this.pending.join(LINE_END) + LINE_END);
		// A copy of its own, as a small Buffer keeps the whole pool that it was cut from alive.
		const zipped = new Uint8Array(await through(bytes, new CompressionStream('deflate')));
		this.blocks.push({ width: this.pendingWidth, rowCount: this.pending.length, zipped });
		[this.pending, this.pendingSize] = [[], 0];
	}

	/** Writes the header and every row, each filled up to `width`, into a buffer from `allocate`. */
	async toBytes(
		{ header, width, separator }: { header: string; width: number; separator: string },
		allocate: (size: number) => Buffer,
	): Promise<Buffer> {
		await this.seal();
		const padding = this.blocks.reduce(
			(sum, block) => sum + block.rowCount * (width - block.width),
			0,
		);
		const buffer = allocate(Buffer.byteLength(header) + this.size + padding);
		let offset = buffer.write(header);
		for (const block of this.blocks) {
			const bytes = await through(block.zipped, new DecompressionStream('deflate'));
			const filler = separator.repeat(width - block.width);
			offset += filler
				? buffer.write(
						bytes
							.toString()
							.replace(/"[^"]*"|\r\n/g, (match) => (match === LINE_END ? filler + match : match)),
						offset,
					)
				: bytes.copy(buffer, offset);
		}
		return buffer.subarray(0, offset);
	}
}
