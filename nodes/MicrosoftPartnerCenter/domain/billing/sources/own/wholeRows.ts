import type { CsvRow } from '../../../../plumbing/common/csv';
import { Problem } from '../../../../plumbing/common/problem';
import { headingKey } from '../../../../plumbing/input/headings';
import { countKnown } from './headings';

/** In these, the first part of a value looks like another value. */
const CUT_UNSEEN = ['subtotal', 'quantity', 'billablequantity', 'customerid'];
const SURELY_WHOLE = /[.,]\d\d\s*$|[0-9a-f]{12}\s*$/i;

/** A row with a cell too few or too many has the others under the wrong headings. */
export function requireWhole(
	{ cells, isOpen }: Pick<CsvRow, 'isOpen'> & { cells: Array<string | number> },
	headings: string[],
	place: () => string,
): void {
	const width = headings.findLastIndex((heading) => heading.trim()) + 1;
	if (cells.length < width)
		throw new Problem(
			`The file is cut off or damaged: ${place()} has ${cells.length} of its ${width} cells`,
			'Download the file again. If that row is a remark or a sum, delete it.',
		);
	if (
		cells.length > headings.length &&
		cells.slice(headings.length).some((cell) => String(cell).trim())
	)
		throw new Problem(
			`There are more cells than headings in ${place()}`,
			'Put a value that holds the separator in quotes, or give each column a heading.',
		);
	if (cells[0] === headings[0] && countKnown(cells.map(String)) >= 3)
		throw new Problem(
			`The headings come again in ${place()}, as if two files were joined`,
			'Give each file by itself, or delete that row if the lines below it are further ones.',
		);
	const last = headings[cells.length - 1] ?? '';
	if (isOpen && CUT_UNSEEN.includes(headingKey(last)) && !SURELY_WHOLE.test(String(cells.at(-1))))
		throw new Problem(
			`The file may be cut off within the '${last}' in ${place()}, which has no line end`,
			'Download the file again. If it is whole, add a line break at its end.',
		);
}
