import { damaged, MAX_ROW_LENGTH } from './limits';

/** One cell and what ends it. A quote inside an unquoted cell is text. */
const CELL = /(?:"([^"]*(?:""[^"]*)*)"|((?!")[^,\r\n]*))(,|\r\n|\n|\r(?=[^\n]))/y;

export interface CsvRow {
	cells: string[];
	/** The text ends inside its last cell, with neither a quote nor a line end to show that it is whole. */
	isOpen?: boolean;
}

/** Gives the whole rows in `text`, and what is left after them. */
function takeRows(text: string): { rows: CsvRow[]; rest: string } {
	const rows: CsvRow[] = [];
	let [cells, rowStart]: [string[], number] = [[], 0];
	CELL.lastIndex = 0;
	for (let match = CELL.exec(text); match; match = CELL.exec(text)) {
		const [, quoted, plain, end] = match;
		cells.push(plain ?? quoted.replaceAll('""', '"'));
		if (end === ',') continue;
		if (CELL.lastIndex - rowStart > MAX_ROW_LENGTH) break;
		if (cells.some((cell) => cell.trim())) rows.push({ cells });
		[cells, rowStart] = [[], CELL.lastIndex];
	}
	if (text.length - rowStart > MAX_ROW_LENGTH)
		throw damaged(`a row has no end within ${MAX_ROW_LENGTH / 1024} kB`);
	return { rows, rest: text.slice(rowStart) };
}

function decode(decoder: InstanceType<typeof TextDecoder>, chunk?: Uint8Array): string | undefined {
	try {
		return decoder.decode(chunk, { stream: chunk !== undefined });
	} catch {
		return undefined;
	}
}

/** Yields rows in batches. Empty rows and a byte order mark are dropped. */
export async function* readCsv(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<CsvRow[]> {
	const decoder = new TextDecoder('utf-8', { fatal: true });
	const textOf = (chunk?: Uint8Array): string => {
		const text = decode(decoder, chunk);
		if (text === undefined) throw damaged('it is not UTF-8 text');
		return text;
	};
	let rest = '';
	for await (const chunk of chunks) {
		const taken = takeRows(rest + textOf(chunk));
		rest = taken.rest;
		yield taken.rows;
	}
	rest += textOf();
	if (!rest) return;
	const last = takeRows(`${rest}\n`);
	if (last.rest) throw damaged('a quote is not closed');
	yield last.rows.map(({ cells }) => ({ cells, isOpen: !/["\r]$/.test(rest) }));
}
