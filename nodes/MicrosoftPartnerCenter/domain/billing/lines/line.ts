import type { Json, Row } from '../../../plumbing/common/json';
import { Money } from '../../../plumbing/common/money';
import { Problem, quote } from '../../../plumbing/common/problem';
import { remembering } from '../../../plumbing/common/remembering';
import { parseFileDate } from '../../../plumbing/input/dates';
import { guidOf } from '../../reads/customers';

/** Lines come in batches, because an await for each of a million lines costs more than parsing. */
export type Batches = AsyncIterable<Line[]>;

/** The day that a text names, whatever its zone. */
export const dayIn = remembering((text) => {
	const date = parseFileDate(text);
	return date && (/^\d{4}-\d\d-\d\d/.exec(text)?.[0] ?? date.toISODate());
});

/** Some lines have `org:` in front of an id. One that is missing can be blank, all zeros or -1. */
const idIn = remembering((text) => {
	const id = guidOf(text.replace(/^org:/i, ''));
	return /^([0-]*|-1)$/.test(id) ? '' : id;
});

export function missingColumn(name: string, need: string): Problem {
	return new Problem(
		`The export has no column '${name}', which ${need} needs`,
		"Get Billed and Get Unbilled show which columns there are, with 'Output' set to Items. There, 'Columns' must be Full.",
	);
}

/** One line of an invoice or of daily usage, with Microsoft's columns, wherever it came from. */
export class Line {
	/** Its place among the lines of its source, from 1. */
	number = 0;
	private namesInLowerCase?: Map<string, string>;

	constructor(readonly cells: Row) {}

	/** No real line has been seen, so a column is found in any letter case. */
	nameOf(column: string): string | undefined {
		if (Object.hasOwn(this.cells, column)) return column;
		this.namesInLowerCase ??= new Map(
			Object.keys(this.cells).map((name) => [name.toLowerCase(), name]),
		);
		return this.namesInLowerCase.get(column.toLowerCase());
	}

	value(column: string): Json | undefined {
		const value = this.cells[column];
		if (value !== undefined && typeof value !== 'function') return value;
		const name = this.nameOf(column);
		return name === undefined ? undefined : this.cells[name];
	}

	/** With its spaces and every digit. A cell that is missing is blank. */
	written(column: string): string {
		const value = this.value(column) ?? '';
		if (typeof value === 'number') return this.digitsOf(column, value);
		return typeof value === 'string' ? value : JSON.stringify(value);
	}

	text(column: string): string {
		return this.written(column).trim();
	}

	id(column: string): string {
		return idIn(this.text(column));
	}

	/** A day that is missing is blank, or has the year 1. */
	day(column: string): string | undefined {
		const day = dayIn(this.text(column));
		return day && day > '2000' ? day : undefined;
	}

	/** Undefined for a cell that is no number. */
	figure(column: string): Money | undefined {
		return Money.inCents(this.value(column)) ?? Money.parse(this.text(column));
	}

	amount(column: string): Money {
		return this.figure(column) ?? this.refuse(column);
	}

	refuse(column: string): never {
		const text = this.text(column);
		throw new Problem(
			`Line ${this.number} has a '${column}' that cannot be read: ${text ? quote(text) : 'it is empty'}`,
			"Nothing is returned, because it would be wrong. Get Billed and Get Unbilled show the line, with 'Output' set to CSV.",
		);
	}

	/** A source that has more digits than a number holds gives them here. */
	protected digitsOf(_column: string, value: number): string {
		return String(value);
	}

	/** The whole line, for JSON Lines. */
	toText(): string {
		return JSON.stringify(this.cells);
	}
}
