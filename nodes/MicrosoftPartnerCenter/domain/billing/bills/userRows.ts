import { readCsv } from '../../../plumbing/common/csv';
import { collect } from '../../../plumbing/common/inOrder';
import { isRow, parseJson, type Row } from '../../../plumbing/common/json';
import { attempt, Problem, quote } from '../../../plumbing/common/problem';
import { plainName } from '../../../plumbing/input/customer';
import { asNumber } from '../../../plumbing/input/numbers';

const MAX_ROWS = 100_000;
const MAX_CELL_LENGTH = 500;
/** What a sheet shows for a formula that has failed, in any language, and an expression that finds nothing. */
const FAILED = /^(#[^\s\d]*(\/0)?[!?]?|undefined|null|NaN|\[object Object\]|Loading(\.\.\.|…))$/;

/** A date from an expression is an object, which prints as ISO text. */
export function plainCell(value: unknown, heading: string): string | number {
	const plain: unknown = typeof value === 'object' ? JSON.parse(JSON.stringify(value)) : value;
	if (typeof plain === 'number') return plain;
	if (typeof plain === 'string' && plain.length > MAX_CELL_LENGTH)
		throw new Problem(
			`its '${heading}' has more than ${MAX_CELL_LENGTH} characters, which is the limit`,
			'Shorten it.',
		);
	if (typeof plain === 'string' && !FAILED.test(plain.trim())) return plainName(plain);
	throw new Problem(
		`its '${heading}' is ${quote(plain)}`,
		'Mend the formula or the expression, or leave the cell blank.',
	);
}

/** A sheet that was saved as CSV, or copied. Its first row has the headings. */
async function rowsInCsv(text: string, label: string): Promise<Row[]> {
	const damaged = (why: string, row?: number): Problem =>
		new Problem(
			`'${label}' cannot be read in row ${row}: ${why}`,
			'Save the sheet again, as CSV UTF-8.',
		);
	const [first, ...rows] = (
		await collect(
			readCsv([Buffer.from(text)], {
				damaged,
				heading: { withinRows: 1, count: (cells) => cells.length },
			}),
		)
	).flat();
	const last = rows.at(-1);
	if (last?.isOpen && last.cells.length < first.cells.length)
		throw new Problem(
			`'${label}' may be cut off in row ${last.number}, which has ${last.cells.length} of its ${first.cells.length} cells and no line end`,
			'Save the sheet again. If it is whole, add a line break at its end.',
		);
	// A second column of one name must not hide the first.
	const headings = first.cells.map((cell, at) =>
		first.cells.indexOf(cell) < at ? `${cell} ${at + 1}` : cell,
	);
	return rows.map(({ number, cells }) => ({
		...Object.fromEntries(cells.map((cell, at) => [headings[at] ?? `column ${at + 1}`, cell])),
		row_number: number,
	}));
}

/** The rows of a sheet or a data table, or n8n's items that hold them. */
export async function rowsIn(value: unknown, label: string): Promise<Row[]> {
	const text = typeof value === 'string' ? value : undefined;
	if (text?.includes('\ufffd'))
		throw new Problem(`'${label}' is not UTF-8 text`, 'Save the sheet as CSV UTF-8.');
	const isCsv = text !== undefined && /^\s*[^[{\s].*[\r\n]/.test(text) && /\w/.test(text);
	const parsed: unknown = isCsv
		? await rowsInCsv(text, label)
		: text === undefined
			? value
			: parseJson(text.trim() || '[]');
	const entries: unknown[] = Array.isArray(parsed) ? parsed : [parsed];
	if (entries.length > MAX_ROWS)
		throw new Problem(
			`'${label}' has ${entries.length.toLocaleString('en-US')} rows, and the limit is ${MAX_ROWS.toLocaleString('en-US')}`,
			'Leave out the rows that no longer count.',
		);
	if (entries.every(isRow)) return entries.map((entry) => (isRow(entry.json) ? entry.json : entry));
	throw new Problem(
		`'${label}' is not a list of rows: ${quote(value ?? 'nothing')}`,
		`Give it the items of the node that reads your sheet or table, e.g. {{ $('${label}').all() }} with that node's name, or [] for none.`,
	);
}

/** A sheet's row by its number there, and a data table's by its id. */
function placeOf({ row_number: number, id }: Row, index: number): string {
	return asNumber(number) === undefined && typeof id === 'number'
		? `the row with id ${id}`
		: `row ${asNumber(number) ?? index + 1}`;
}

/** `read` throws what is wrong with a row, and the error then says which it is. */
export async function readEachRow<Entry>(
	rows: Row[],
	what: string,
	read: (row: Row, place: string) => Entry[],
): Promise<Entry[]> {
	let place = '';
	const result = await attempt(
		async () =>
			await Promise.resolve(rows.flatMap((row, index) => read(row, (place = placeOf(row, index))))),
	);
	if (result.ok) return result.value;
	const { message, cure } = result.problem;
	throw new Problem(`${what} in ${place} cannot be read: ${message}`, cure);
}
