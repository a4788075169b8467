import type { Row } from '../../../../plumbing/common/json';
import { Problem, quote } from '../../../../plumbing/common/problem';
import { remembering } from '../../../../plumbing/common/remembering';
import { Line, type Batches } from '../../lines/line';
import {
	columnsIn,
	countKnown,
	MOST_ROWS_ABOVE,
	NUMBER_COLUMNS,
	requireReconciliation,
	TEXT_COLUMNS,
	WHICH_COLUMNS,
	COLUMNS,
} from './headings';
import { Notation, Undecided, type Answers } from './notation';
import { requireWhole } from './wholeRows';
import type { Question } from './spellings';

export interface TableRow {
	number: number;
	cells: Array<string | number>;
	isOpen?: boolean;
}

/** A CSV file, or items. */
export interface Table {
	name: string;
	/** Each call gives them anew. */
	rows(): AsyncIterable<TableRow[]> | Iterable<TableRow[]>;
	placeOf(row: number): string;
	/** Extract From File leaves out a column in which every cell is empty. */
	dropsEmptyColumns?: boolean;
}

interface Heading {
	cells: string[];
	columns: Array<{ column: string; position: number; isText: boolean }>;
	/** A copy of this fills far faster than an empty object does. */
	blank: Row;
}

/** With as many of Microsoft's columns, the others were empty. */
const WHOLE_FILE_COLUMNS = 18;
const MOST_FLOAT_DIGITS = 15;
const NO_DATE = /^(0|-|n\/a|null)$/i;

/** Our own CSV has an apostrophe before what looks like a formula, and others write ="0001" to keep zeros. */
const plainText = remembering((text) =>
	text.replace(/^'(?=\s*[=+\-@＝＋－＠])|^="(.*)"$/, '$1').replace(/^(\d+)\.0+$/, '$1'),
);

/** Turns a table's rows into lines. */
export class TableReader {
	readonly notation: Notation;

	constructor(
		private readonly table: Table,
		chosen: Answers,
	) {
		this.notation = new Notation(chosen);
	}

	/** `settle` is asked when a cell has two meanings, and no cell before it has shown which. */
	async *lines(settle: (question: Question) => Promise<void>): Batches {
		for await (const { heading, rows } of this.body()) {
			const lines: Line[] = [];
			for (const row of rows) {
				let line = this.lineOf(row, heading);
				while (line instanceof Undecided) {
					await settle(line.question);
					if (!this.notation.knows(line.question)) throw line.problem;
					line = this.lineOf(row, heading);
				}
				lines.push(line);
			}
			yield lines;
		}
	}

	/** Reads on until a cell shows the answer. */
	async survey(question: Question): Promise<void> {
		for await (const { heading, rows } of this.body()) {
			for (const row of rows) this.lineOf(row, heading);
			if (this.notation.knows(question)) return;
		}
	}

	private async *body(): AsyncGenerator<{ heading: Heading; rows: TableRow[] }> {
		let heading: Heading | undefined;
		const above: string[][] = [];
		for await (const batch of this.table.rows()) {
			let start = 0;
			while (!heading && start < batch.length && above.length < MOST_ROWS_ABOVE) {
				const cells = batch[start++].cells.map(String);
				if (countKnown(cells) >= 3) heading = this.headingOf(cells);
				else above.push(cells);
			}
			if (heading) yield { heading, rows: batch.slice(start) };
			else if (above.length >= MOST_ROWS_ABOVE) break;
		}
		if (heading) return;
		const [likeliest = []] = above.sort((one, other) => countKnown(other) - countKnown(one));
		requireReconciliation(likeliest, this.table.name);
		if (countKnown(likeliest) > 0) columnsIn(likeliest, this.table.name);
		throw new Problem(
			`No row in ${this.table.name} has the headings of a reconciliation file. The first is ${quote(likeliest.join(', '))}`,
			WHICH_COLUMNS,
		);
	}

	private headingOf(cells: string[]): Heading {
		const columns = columnsIn(cells, this.table.name);
		if (this.table.dropsEmptyColumns && columns.size >= WHOLE_FILE_COLUMNS)
			for (const column of COLUMNS) if (!columns.has(column)) columns.set(column, cells.length);
		return {
			cells,
			columns: [...columns].map(([column, position]) => ({
				column,
				position,
				isText: TEXT_COLUMNS.includes(column),
			})),
			blank: Object.fromEntries([...columns.keys(), 'TaxTotal', 'Total'].map((one) => [one, ''])),
		};
	}

	private lineOf(row: TableRow, heading: Heading): Line | Undecided {
		const place = (): string => this.table.placeOf(row.number);
		requireWhole(row, heading.cells, place);
		const cells = { ...heading.blank };
		let undecided: Undecided | undefined;
		for (const { column, position, isText } of heading.columns) {
			const cell = row.cells[position] ?? '';
			if (cell === '') continue;
			const value = isText ? plainText(String(cell)) : this.valueOf(column, cell, place);
			if (value instanceof Undecided) undecided ??= value;
			else cells[column] = value;
		}
		if (undecided) return undecided;
		const line = Object.assign(new Line(cells), { number: row.number });
		// A bill is before tax, so these two are only for the check against the invoice's total.
		cells.TaxTotal ||= 0;
		if (cells.Total === '')
			cells.Total = line.figure('Subtotal')?.plus(line.amount('TaxTotal')).toNumber();
		return line;
	}

	private valueOf(
		column: string,
		cell: string | number,
		place: () => string,
	): string | number | Undecided {
		const isNumber = NUMBER_COLUMNS.includes(column);
		if (isNumber && typeof cell === 'number') return cell;
		const text = String(cell).trim();
		if (!text || (!isNumber && NO_DATE.test(text))) return '';
		const plain = this.notation.read(column, text, place);
		return isNumber && typeof plain === 'string' && plain.length <= MOST_FLOAT_DIGITS
			? Number(plain)
			: plain;
	}
}
