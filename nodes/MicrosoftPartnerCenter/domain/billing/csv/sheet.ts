import type { RowStore } from './stores';

export const LINE_END = '\r\n';

interface Block {
	/** How many columns its rows have. */
	width: number;
	rowCount: number;
	stored: Uint8Array;
}

/** The rows of one file, until its header is known: a later line can bring a new column. */
export class Sheet {
	rowCount = 0;
	size = 0;
	pendingSize = 0;
	private pending: string[] = [];
	private pendingWidth = 0;
	private readonly blocks: Block[] = [];

	constructor(private readonly store: RowStore) {}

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
		const stored = await this.store.put([...this.pending, ''].join(LINE_END));
		this.blocks.push({ width: this.pendingWidth, rowCount: this.pending.length, stored });
		[this.pending, this.pendingSize] = [[], 0];
	}

	async append(other: Sheet): Promise<void> {
		await this.seal();
		await other.seal();
		this.blocks.push(...other.blocks);
		this.rowCount += other.rowCount;
		this.size += other.size;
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
			const bytes = await this.store.get(block.stored);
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
		this.store.release();
		return buffer.subarray(0, offset);
	}
}
