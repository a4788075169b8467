import { isRow, parseAnyDepth } from '../../../plumbing/common/json';
import { sideBySide } from '../../../plumbing/common/sideBySide';
import { digitsOf } from '../../../plumbing/common/verbatimJson';
import { Line, type Batches } from '../lines/line';
import { cutOff } from './cutOff';

const MAX_LINE_LENGTH = 1024 * 1024;
const NEWLINE = 0x0a;
const READING = { atOnce: 16, ahead: 250 };

/** A line of Microsoft's export, which keeps its text for the digits in it. */
export class JsonLine extends Line {
	constructor(
		private readonly json: string,
		damaged = cutOff,
	) {
		const cells = parseAnyDepth(json);
		if (!isRow(cells)) throw damaged('a line is not a JSON object');
		super(cells);
	}

	protected override digitsOf(column: string, value: number): string {
		return digitsOf(this.json, this.nameOf(column) ?? column, value);
	}

	override toText(): string {
		return this.json;
	}
}

/** Trimming also removes a carriage return and a byte order mark. */
function linesOf(texts: string[], damaged: typeof cutOff): Line[] {
	return texts
		.map((text) => text.trim())
		.filter(Boolean)
		.map((text) => new JsonLine(text, damaged));
}

/** The lines of one file. */
export async function* readLines(chunks: AsyncIterable<Uint8Array>, damaged = cutOff): Batches {
	let unfinished: Buffer = Buffer.alloc(0);
	for await (const chunk of chunks) {
		const bytes = Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length);
		const texts: string[] = [];
		let start = 0;
		// Each line is decoded by itself, since one letter beyond Latin doubles the size of its whole text.
		for (let end; (end = bytes.indexOf(NEWLINE, start)) >= 0; start = end + 1)
			texts.push(
				start === 0
					? Buffer.concat([unfinished, bytes.subarray(0, end)]).toString()
					: bytes.toString('utf8', start, end),
			);
		unfinished = Buffer.concat(start === 0 ? [unfinished, bytes] : [bytes.subarray(start)]);
		if (unfinished.length > MAX_LINE_LENGTH) throw damaged('a line has no end');
		yield linesOf(texts, damaged);
	}
	yield linesOf([unfinished.toString()], damaged);
}

/** The lines of several files, in their order. */
export async function* readFiles(files: Batches[]): Batches {
	let count = 0;
	for await (const batch of sideBySide(files, READING)) {
		for (const line of batch) line.number = ++count;
		if (batch.length > 0) yield batch;
	}
}
