import { isRow, parseJson, type Row } from '../common/json';
import { guidOf } from '../resources/customers';
import { cutOff } from './cutOff';

const MAX_LINE_LENGTH = 1024 * 1024;

export interface InvoiceLine {
	/** As Microsoft wrote it, with every digit. */
	text: string;
	fields: Row;
}

export function customerOf({ CustomerId, customerId }: Row): string {
	return guidOf(CustomerId ?? customerId);
}

function parseLine(line: string): InvoiceLine {
	// Trimming also removes a carriage return and a byte order mark.
	const text = line.trim();
	const fields = parseJson(text);
	if (!isRow(fields)) throw cutOff('a line is not a JSON object');
	return { text, fields };
}

/** Yields lines in batches, because an await for each of a million lines costs more than parsing. */
export async function* readLines(
	chunks: AsyncIterable<Uint8Array>,
	customerId?: string,
): AsyncGenerator<InvoiceLine[]> {
	// A line that does not hold the customer's id anywhere is not worth parsing.
	const candidate = customerId ? new RegExp(customerId.slice(0, 8), 'i') : /\S/;
	const isWanted = ({ fields }: InvoiceLine): boolean =>
		!customerId || customerOf(fields) === customerId;
	const decoder = new TextDecoder();
	let unfinished = '';
	for await (const chunk of chunks) {
		const lines = (unfinished + decoder.decode(chunk, { stream: true })).split('\n');
		unfinished = lines.pop() ?? '';
		if (unfinished.length > MAX_LINE_LENGTH) throw cutOff('a line has no end');
		const batch = lines
			.filter((line) => candidate.test(line))
			.map(parseLine)
			.filter(isWanted);
		if (batch.length > 0) yield batch;
	}
	// Whoever's it is, the last line shows whether the text was cut short.
	const last = unfinished + decoder.decode();
	if (last.trim()) yield [parseLine(last)].filter(isWanted);
}
