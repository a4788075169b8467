import { asTexts, isBlank, type Row } from '../../../../plumbing/common/json';
import { Problem, quote } from '../../../../plumbing/common/problem';
import { headingKey } from '../../../../plumbing/input/headings';
import { asGuid } from '../../../../plumbing/input/ids';
import { plainCell } from '../userRows';

export const CUSTOMER_COLUMNS = [
	'customer',
	'customerId',
	'customerDomain',
	'customerName',
] as const;
export const PRODUCT_COLUMNS = ['product', 'sku', 'subscriptionId'] as const;
export const PRICE_COLUMNS = ['markup', 'margin', 'monthlyPrice', 'retailMarkup'] as const;
const OTHER_COLUMNS = [
	'reseller',
	'term',
	'billingPlan',
	'from',
	'to',
	'termsFrom',
	'currency',
	'reference',
	'fee',
	'description',
] as const;
const COLUMNS = [...CUSTOMER_COLUMNS, ...PRODUCT_COLUMNS, ...PRICE_COLUMNS, ...OTHER_COLUMNS];
const BY_KEY = new Map(COLUMNS.map((column) => [column.toLowerCase(), column]));
const TITLE_ROWS = 20;

export type Column = (typeof COLUMNS)[number];
export type Cells = Partial<Record<Column, string | number>>;

export const WHICH_COLUMNS = `A rule can have the columns customer, product, ${OTHER_COLUMNS.join(', ')} and note, and one of ${PRICE_COLUMNS.join(', ')}.`;

export const isRuleColumn = (heading: string): boolean => BY_KEY.has(headingKey(heading));

/** Under a title, the headings come as a row. The title may say whom the rules are for, so it is not skipped. */
export function requireHeadingsFirst(rows: Row[]): void {
	const top = rows.slice(0, TITLE_ROWS);
	if (top.some((row) => Object.keys(row).some(isRuleColumn))) return;
	const hasHeadings = (row: Row): boolean =>
		asTexts(Object.values(row))
			.flatMap((cell) => cell.split(/[;\t|]/))
			.filter(isRuleColumn).length > 1;
	if (top.some(hasHeadings))
		throw new Problem(
			'The price rules have a title or other rows above their headings',
			'Delete those rows, so that the headings are in the first. Each rule names its own customer.',
		);
}

/** What n8n's own nodes add to a row. An `id` that is a GUID may be meant as the customer's. */
function isOfN8n(heading: string, value: unknown): boolean {
	if (heading === 'id') return typeof value !== 'string' || !asGuid(value.trim());
	return ['row_number', 'createdAt', 'updatedAt'].includes(heading);
}

/** A column that is not known may be meant to narrow the rule, which would otherwise hold for everybody. */
export function cellsOf(row: Row, ignored: Set<string>): Cells {
	const cells: Cells = {};
	for (const [heading, value] of Object.entries(row)) {
		const key = headingKey(heading);
		if (key === 'note' || ignored.has(key) || isOfN8n(heading, value) || isBlank(value)) continue;
		const column = BY_KEY.get(key);
		if (!column)
			throw new Problem(
				`its column ${quote(heading)} is not known`,
				`Rename it, or put it in the option 'Ignore Columns'. ${WHICH_COLUMNS}`,
			);
		if (column in cells) throw new Problem(`it has two columns '${column}'`, 'Keep one.');
		cells[column] = plainCell(value, column);
	}
	return cells;
}
