import { asText, isRow, parseJson, type Json, type Row } from '../common/json';
import { Problem } from '../common/problem';
import type { CustomerReference } from '../input/customer';
import { guidOf, notOneCustomer } from '../resources/customers';
import { cutOff } from './cutOff';

const MAX_LINE_LENGTH = 1024 * 1024;

export interface InvoiceLine {
	/** As Microsoft wrote it, with every digit. */
	text: string;
	fields: Row;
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

function parseLine(line: string): InvoiceLine {
	// Trimming also removes a carriage return and a byte order mark.
	const text = line.trim();
	const fields = parseJson(text);
	if (!isRow(fields)) throw cutOff('a line is not a JSON object');
	return { text, fields };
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
				.map(parseLine)
				.filter(({ fields }) => valueOf(fields) === wanted),
	};
}

/** Yields lines in batches, because an await for each of a million lines costs more than parsing. */
async function* splitLines(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<string[]> {
	const decoder = new TextDecoder();
	let unfinished = '';
	for await (const chunk of chunks) {
		const lines = (unfinished + decoder.decode(chunk, { stream: true })).split('\n');
		unfinished = lines.pop() ?? '';
		if (unfinished.length > MAX_LINE_LENGTH) throw cutOff('a line has no end');
		yield lines.filter((line) => /\S/.test(line));
	}
	// Whoever's it is, the last line shows whether the text was cut short.
	const last = unfinished + decoder.decode();
	if (last.trim()) yield [parseLine(last).text];
}

export async function* readLines(
	chunks: AsyncIterable<Uint8Array>,
	customer?: CustomerReference,
): Batches {
	const filter = customer && filterFor(customer);
	let lacksColumn: boolean | undefined;
	for await (const lines of splitLines(chunks)) {
		if (filter && lacksColumn !== false && lines.length > 0)
			lacksColumn = !lines.some((line) => columnName(parseLine(line).fields, filter.name));
		const batch = filter ? filter.keep(lines) : lines.map(parseLine);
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
