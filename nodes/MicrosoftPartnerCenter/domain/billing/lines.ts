import { isRow, parseJson, type Row } from '../../plumbing/common/json';
import { Problem } from '../../plumbing/common/problem';
import { guidOf } from '../reads/customers';
import { cutOff } from './sources/cutOff';

const MAX_LINE_LENGTH = 1024 * 1024;
const NEWLINE = 0x0a;

export function parseLine(text: string): Row {
	const fields = parseJson(text);
	if (!isRow(fields)) throw cutOff('a line is not a JSON object');
	return fields;
}

export class InvoiceLine {
	private parsed?: Row;

	/** `text` is as Microsoft wrote it, with every digit. */
	constructor(readonly text: string) {}

	/** Parsed when first asked for, as totals and CSV read the text in their own way. */
	get fields(): Row {
		return (this.parsed ??= parseLine(this.text));
	}
}

export type Batches = AsyncIterable<InvoiceLine[]>;

/** An export's files. Each is fetched when its lines are first read. */
export type Files = AsyncIterable<Batches>;

export function missingColumn(name: string, need: string): Problem {
	return new Problem(
		`The export has no column '${name}', which ${need} needs`,
		"Set the option 'Columns' to Full. If it is Full already, set 'Output' to Items to see which columns there are.",
	);
}

/** Some lines have `org:` in front of an id. One that is missing can be blank, all zeros or -1. */
export function idIn(value: string): string {
	const id = guidOf(value.trim().replace(/^org:/i, ''));
	return /^([0-]*|-1)$/.test(id) ? '' : id;
}

/** Yields lines in batches, because an await for each of a million lines costs more than parsing. */
export async function* readLines(chunks: AsyncIterable<Uint8Array>): Batches {
	let unfinished: Buffer = Buffer.alloc(0);
	for await (const chunk of chunks) {
		// Cutting at a line's end splits no character, and is faster than a streaming decoder.
		const bytes = Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length);
		const [start, end] = [bytes.indexOf(NEWLINE) + 1, bytes.lastIndexOf(NEWLINE) + 1];
		if (end === 0) {
			unfinished = Buffer.concat([unfinished, bytes]);
			if (unfinished.length > MAX_LINE_LENGTH) throw cutOff('a line has no end');
			continue;
		}
		// Only the line that spans two chunks is copied: more buffers set off full garbage collections.
		const first = Buffer.concat([unfinished, bytes.subarray(0, start)]).toString();
		unfinished = Buffer.from(bytes.subarray(end));
		const batch: InvoiceLine[] = [];
		for (const line of [first, ...bytes.toString('utf8', start, end).split('\n')]) {
			// Trimming also removes a carriage return and a byte order mark.
			const text = line.trim();
			if (text) batch.push(new InvoiceLine(text));
		}
		if (batch.length > 0) yield batch;
	}
	const last = unfinished.toString().trim();
	if (!last) return;
	// Whoever's it is, the last line shows whether the text was cut short.
	parseLine(last);
	yield [new InvoiceLine(last)];
}
