import { asText, isRow, parseJson, type Json, type Row } from '../common/json';
import { Problem } from '../common/problem';
import type { CustomerReference } from '../input/customer';
import { guidOf, notOneCustomer } from '../resources/customers';
import { cutOff } from './cutOff';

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

/** No real line has been seen, so a column is found in any letter case. */
export function columnName(fields: Row, name: string): string | undefined {
	if (name in fields) return name;
	const wanted = name.toLowerCase();
	return Object.keys(fields).find((key) => key.toLowerCase() === wanted);
}

export function column(fields: Row, name: string): Json | undefined {
	return fields[columnName(fields, name) ?? name];
}

export function missingColumn(name: string, need: string): Problem {
	return new Problem(
		`The export has no column '${name}', which ${need} needs`,
		"Set the option 'Columns' to Full. If it is, set 'Output' to Items to see which columns there are.",
	);
}

export function customerOf(fields: Row): string {
	return guidOf(column(fields, 'CustomerId'));
}

function filterFor({ id, domain }: CustomerReference): {
	name: string;
	keep: (lines: string[]) => InvoiceLine[];
} {
	const name = id ? 'CustomerId' : 'CustomerDomainName';
	const wanted = id ?? domain;
	// A line that does not hold this anywhere is not worth parsing.
	const candidate = new RegExp(id?.slice(0, 8) ?? wanted, 'i');
	const valueOf = (fields: Row): string | undefined =>
		id ? customerOf(fields) : asText(column(fields, name))?.toLowerCase();
	return {
		name,
		keep: (lines) =>
			lines
				.filter((line) => candidate.test(line))
				.map((line) => new InvoiceLine(line))
				.filter(({ fields }) => valueOf(fields) === wanted),
	};
}

/** Yields lines in batches, because an await for each of a million lines costs more than parsing. */
async function* splitLines(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<string[]> {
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
		unfinished = bytes.subarray(end);
		// Trimming also removes a carriage return and a byte order mark.
		yield [first, ...bytes.toString('utf8', start, end).split('\n')]
			.map((line) => line.trim())
			.filter(Boolean);
	}
	const last = unfinished.toString().trim();
	if (!last) return;
	// Whoever's it is, the last line shows whether the text was cut short.
	parseLine(last);
	yield [last];
}

export async function* readLines(
	chunks: AsyncIterable<Uint8Array>,
	customer?: CustomerReference,
): Batches {
	const filter = customer && filterFor(customer);
	let lacksColumn: boolean | undefined;
	for await (const lines of splitLines(chunks)) {
		if (filter && lacksColumn !== false && lines.length > 0)
			lacksColumn = !lines.some((line) => columnName(parseLine(line), filter.name));
		const batch = filter ? filter.keep(lines) : lines.map((line) => new InvoiceLine(line));
		if (batch.length > 0) yield batch;
	}
	if (filter && lacksColumn) throw missingColumn(filter.name, 'the customer filter');
}

/** The billing credential cannot look a domain up, so the lines must show that it is one customer's. */
export async function* ofOneCustomer(batches: Batches, domain: string): Batches {
	const ids = new Set<string>();
	for await (const batch of batches) {
		for (const { fields } of batch) ids.add(customerOf(fields));
		if (ids.size > 1) break;
		yield batch;
	}
	if (ids.size === 0) {
		throw new Problem(
			`No line has the domain "${domain}"`,
			"Check the customer's whole .onmicrosoft.com domain. With its ID, a customer without lines gives no items.",
		);
	}
	if (ids.size > 1) throw notOneCustomer(domain, [...ids]);
}
