import type { Row } from '../../../../plumbing/common/json';
import { Problem } from '../../../../plumbing/common/problem';
import type { Table, TableRow } from './table';

const MAX_ITEMS = 500_000;
const BATCH = 500;

/** A date from an expression is an object, which prints as ISO text. */
function cellOf(value: unknown): string | number {
	if (typeof value === 'string' || typeof value === 'number') return value;
	if (value === null || value === undefined) return '';
	const json = JSON.stringify(value);
	return json.startsWith('"') ? (JSON.parse(json) as string) : json;
}

/** Items do not say which file they came from, but those of one file that was read again repeat as a whole. */
function requireOnce(items: Row[]): void {
	const isSame = (one: number, other: number): boolean =>
		JSON.stringify(items[one]) === JSON.stringify(items[other]);
	for (const times of [2, 3, 5]) {
		const length = items.length / times;
		if (!Number.isInteger(length) || length < 2 || isSame(0, 1)) continue;
		if (items.every((_, index) => index < length || isSame(index, index - length)))
			throw new Problem(
				`The input items repeat from item ${length + 1} on, and would be billed twice`,
				'Read each file once.',
			);
	}
}

/** Each item is a line. Where a sheet has a title, its headings come as an item too. */
export function tableOfItems(items: Row[]): Table {
	if (items.length > MAX_ITEMS)
		throw new Problem(
			`There are ${items.length.toLocaleString('en-US')} input items, and the limit is ${MAX_ITEMS.toLocaleString('en-US')}`,
			"Set 'Source' to File, which takes millions of lines.",
		);
	requireOnce(items);
	const keys = new Set<string>();
	for (const item of items) for (const key in item) keys.add(key);
	const headings = [...keys];
	const rowOf = (item: Row, number: number): TableRow => ({
		number,
		cells: headings.map((heading) => cellOf(item[heading])),
	});
	return {
		name: 'the input items',
		placeOf: (number) => `item ${number}`,
		dropsEmptyColumns: true,
		*rows() {
			yield [{ number: 0, cells: headings }];
			for (let start = 0; start < items.length; start += BATCH)
				yield items
					.slice(start, start + BATCH)
					.map((item, index) => rowOf(item, start + index + 1))
					.filter(({ cells }) => cells.some((cell) => String(cell).trim()));
		},
	};
}
