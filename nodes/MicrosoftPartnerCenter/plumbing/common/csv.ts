import type { Problem } from './problem';

export const MAX_ROW_LENGTH = 64 * 1024;
export const NOT_UTF8 = 'it is not UTF-8 text';
const SEPARATORS = [',', ';', '\t', '|'];

type Chunks = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

export interface CsvRow {
	/** As a spreadsheet counts, with the empty rows. */
	number: number;
	cells: string[];
	/** The text ends inside its last cell, with neither a quote nor a line end to show that it is whole. */
	isOpen?: boolean;
}

export interface CsvReading {
	damaged(why: string, row?: number): Problem;
	/** The separator is that which gives one of the first rows the most headings. Without this, it is a comma. */
	heading?: { withinRows: number; count(cells: string[]): number };
}

function separatorIn(text: string, heading: CsvReading['heading']): string {
	if (!heading) return SEPARATORS[0];
	const rows = text.trimStart().split(/[\r\n]+/, heading.withinRows);
	const counts = SEPARATORS.map((mark) =>
		Math.max(...rows.map((row) => heading.count(row.split(mark)))),
	);
	return SEPARATORS[counts.indexOf(Math.max(...counts))];
}

class RowReader {
	/** One cell and what ends it. A quote inside an unquoted cell is text. */
	private readonly cell: RegExp;
	private count = 0;
	rest = '';

	constructor(
		private readonly separator: string,
		private readonly reading: CsvReading,
	) {
		this.cell = RegExp(
			`(?:"[^"]*(?:""[^"]*)*"|(?!")[^${separator}\\r\\n]*)(?:[${separator}]|\\r\\n|\\n|\\r(?=[^\\n]))`,
			'y',
		);
	}

	/** Gives the rows that are whole by now. */
	take(more: string): CsvRow[] {
		const [{ cell }, text] = [this, this.rest + more];
		const rows: CsvRow[] = [];
		let [cells, rowStart]: [string[], number] = [[], 0];
		cell.lastIndex = 0;
		for (let start = 0; cell.test(text); start = cell.lastIndex) {
			const last = cell.lastIndex - 1;
			const end = text[last] === '\n' && last > start && text[last - 1] === '\r' ? last - 1 : last;
			cells.push(
				text[start] === '"'
					? text.slice(start + 1, end - 1).replaceAll('""', '"')
					: text.slice(start, end),
			);
			if (text[last] === this.separator) continue;
			if (cell.lastIndex - rowStart > MAX_ROW_LENGTH) break;
			this.count++;
			if (cells.some((one) => one.trim())) rows.push({ number: this.count, cells });
			[cells, rowStart] = [[], cell.lastIndex];
		}
		this.rest = text.slice(rowStart);
		if (this.rest.length > MAX_ROW_LENGTH)
			throw this.reading.damaged(
				`a row has no end within ${MAX_ROW_LENGTH / 1024} kB`,
				this.count + 1,
			);
		return rows;
	}

	finish(): CsvRow[] {
		const isOpen = !/["\r]$/.test(this.rest);
		const rows = this.rest ? this.take('\n') : [];
		if (this.rest) throw this.reading.damaged('a quote is not closed', this.count + 1);
		return rows.map((row) => ({ ...row, isOpen }));
	}
}

function decode(decoder: InstanceType<typeof TextDecoder>, chunk?: Uint8Array): string | undefined {
	try {
		return decoder.decode(chunk, { stream: chunk !== undefined });
	} catch {
		return undefined;
	}
}

/** Yields rows in batches. Empty rows and a byte order mark are dropped. */
export async function* readCsv(chunks: Chunks, reading: CsvReading): AsyncGenerator<CsvRow[]> {
	const decoder = new TextDecoder('utf-8', { fatal: true });
	const textOf = (chunk?: Uint8Array): string => {
		const text = decode(decoder, chunk);
		if (text === undefined) throw reading.damaged(NOT_UTF8);
		return text;
	};
	let reader: RowReader | undefined;
	let text = '';
	for await (const chunk of chunks) {
		text += textOf(chunk);
		if (!reader && reading.heading && text.length < MAX_ROW_LENGTH) continue;
		reader ??= new RowReader(separatorIn(text, reading.heading), reading);
		yield reader.take(text);
		text = '';
	}
	reader ??= new RowReader(separatorIn(text, reading.heading), reading);
	yield [...reader.take(text + textOf()), ...reader.finish()];
}
