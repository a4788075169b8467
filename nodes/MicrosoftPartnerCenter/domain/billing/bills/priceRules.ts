import type { Row } from '../../../plumbing/common/json';
import { isRow, parseJson } from '../../../plumbing/common/json';
import { attempt, Problem, quote } from '../../../plumbing/common/problem';
import { remembering } from '../../../plumbing/common/remembering';
import { counted } from '../../../plumbing/common/text';
import { comparableName, parseCustomer, plainName } from '../../../plumbing/input/customer';
import { asGuid, unwrapPasted } from '../../../plumbing/input/ids';
import { asNumber } from '../../../plumbing/input/numbers';
import { offerIdOf, parseOffer } from '../../../plumbing/input/offers';
import { KINDS } from '../lines/kinds';
import {
	readCurrencies,
	readDayCell,
	readMoney,
	readPercentCell,
	readTermCell,
} from './rules/cells';

export type Price =
	| { by: 'markup' | 'margin' | 'retailMarkup'; percent: number }
	| { by: 'monthlyPrice'; amount: number; currencies?: string[] };

export interface Rule {
	/** Where its user finds it, for an error. */
	row: string;
	/** What it says, for a bill. It does not change when rows move. */
	words: string;
	/** As they are compared. Blank matches everything. */
	customer: string;
	product: string;
	termMonths?: number;
	from?: string;
	reference?: string;
	price?: Price;
}

const PRICES = ['markup', 'margin', 'monthlyPrice', 'retailMarkup'] as const;
const HEADINGS = [
	'customer',
	'product',
	'term',
	'from',
	'reference',
	'currency',
	...PRICES,
] as const;
/** What n8n's own nodes add to a row. */
const BOOKKEEPING = ['id', 'row_number', 'createdAt', 'updatedAt'];
const WHICH_HEADINGS = `A rule has the columns customer, product, term, from and reference, and one of ${PRICES.join(', ')}.`;

type Cells = Partial<Record<(typeof HEADINGS)[number], string | number>>;

const isBlank = (value: unknown): boolean =>
	plainName(typeof value === 'string' ? value : JSON.stringify(value ?? '').replaceAll('"', '')) ===
	'';

function cellsOf(row: Row): Cells {
	const cells: Cells = {};
	for (const [key, value] of Object.entries(row)) {
		const letters = key.toLowerCase().replace(/[^a-z]/g, '');
		const heading = HEADINGS.find((one) => one.toLowerCase() === letters);
		if (!heading || isBlank(value)) continue;
		if (heading in cells) throw new Problem(`it has two columns '${heading}'`, 'Keep one.');
		// A date from an expression is an object, which prints as ISO text.
		cells[heading] =
			typeof value === 'number'
				? value
				: plainName(typeof value === 'string' ? value : JSON.stringify(value));
	}
	return cells;
}

function priceOf(cells: Cells): Price | undefined {
	const [by, another] = PRICES.filter((one) => one in cells);
	if (another) throw new Problem(`it has both '${by}' and '${another}'`, 'Keep one.');
	if (!by) return undefined;
	if (by !== 'monthlyPrice')
		return {
			by,
			percent: readPercentCell(cells[by], by, { below: by === 'margin' ? 100 : Infinity }),
		};
	const money = readMoney(cells.monthlyPrice);
	if (cells.currency === undefined) return { by, ...money };
	const currencies = readCurrencies(cells.currency).filter(
		(one) => money.currencies?.includes(one) ?? true,
	);
	if (currencies.length > 0) return { by, amount: money.amount, currencies };
	throw new Problem(
		`its price ${quote(cells.monthlyPrice)} is not in its currency ${quote(cells.currency)}`,
		'Correct one of them.',
	);
}

function productKey(text: string): string {
	const offer = parseOffer(text);
	if (offer.ok) return offerIdOf(offer.value);
	const name = comparableName(text);
	return (
		asGuid(unwrapPasted(text)) ??
		KINDS.find((kind) => name.replace('licence', 'license').replace(/s$/, '') === kind) ??
		name
	);
}

function customerKey(text: string): string {
	const customer = parseCustomer(text);
	return (customer.ok && (customer.value.id ?? customer.value.domain)) || comparableName(text);
}

function priceInWords(price: Price): string {
	if (price.by !== 'monthlyPrice')
		return `${{ markup: 'markup', margin: 'margin', retailMarkup: 'retail markup' }[price.by]} ${price.percent}%`;
	return `${price.amount}${price.currencies?.length === 1 ? ` ${price.currencies[0]}` : ''} a month`;
}

interface Reading {
	zone: string;
	keyOfCustomer: (text: string) => string;
	keyOfProduct: (text: string) => string;
}

function ruleOf(cells: Cells, row: string, { zone, keyOfCustomer, keyOfProduct }: Reading): Rule {
	const [customer, product, reference] = [cells.customer, cells.product, cells.reference].map(
		(cell) => String(cell ?? ''),
	);
	const price = priceOf(cells);
	if (reference && !customer)
		throw new Problem('it has a reference and no customer', 'Fill in the customer.');
	if (!price && (!reference || product))
		throw new Problem('it has no price', `Fill one in, or delete the row. ${WHICH_HEADINGS}`);
	const termMonths = cells.term === undefined ? undefined : readTermCell(cells.term);
	const from = cells.from === undefined ? undefined : readDayCell(cells.from, zone);
	const scope = [
		customer,
		product,
		termMonths && `a term of ${counted(termMonths, 'month')}`,
		from && `from ${from}`,
	].filter(Boolean);
	return {
		row,
		words: `${scope.join(', ') || 'Everything'}: ${price ? priceInWords(price) : `reference ${reference}`}`,
		customer: keyOfCustomer(customer),
		product: keyOfProduct(product),
		termMonths,
		from,
		reference: reference || undefined,
		price,
	};
}

function rowsIn(value: unknown): Row[] {
	const parsed: unknown = typeof value === 'string' ? parseJson(value.trim() || '[]') : value;
	const entries: unknown[] = [parsed].flat();
	if (entries.every(isRow)) return entries.map((entry) => (isRow(entry.json) ? entry.json : entry));
	throw new Problem(
		`'Price Rules' is not a list of rows: ${quote(value ?? 'nothing')}`,
		"Give it the items of the node that reads your sheet or table, e.g. {{ $('Price rules').all() }}, or [] for none.",
	);
}

/** Reads the rows of a sheet or a data table, or n8n's items that hold them. */
export async function parseRules(value: unknown, zone: string): Promise<Rule[]> {
	const rows = rowsIn(value);
	const rules: Rule[] = [];
	// A sheet repeats its customers and products, and telling what a text names is slow.
	const reading = {
		zone,
		keyOfCustomer: remembering(customerKey),
		keyOfProduct: remembering(productKey),
	};
	for (const [index, row] of rows.entries()) {
		const place = `row ${asNumber(row.row_number) ?? index + 1}`;
		const read = await attempt(async () => {
			const cells = cellsOf(row);
			// A currency that is filled down a column makes no rule.
			return await Promise.resolve(
				Object.keys(cells).some((heading) => heading !== 'currency')
					? [ruleOf(cells, place, reading)]
					: [],
			);
		});
		if (!read.ok)
			throw new Problem(
				`The price rule in ${place} cannot be read: ${read.problem.message}`,
				read.problem.cure,
			);
		rules.push(...read.value);
	}
	if (rules.length > 0) return rules;
	const filled = rows.flatMap((row) =>
		Object.keys(row).filter((key) => !BOOKKEEPING.includes(key) && !isBlank(row[key])),
	);
	if (filled.length > 0)
		throw new Problem(
			`'Price Rules' has no column that is known: ${quote([...new Set(filled)].join(', '))}`,
			WHICH_HEADINGS,
		);
	return rules;
}

export function defaultRule(percent: number): Rule {
	return {
		row: "'Default Markup'",
		words: `Default Markup ${percent}%`,
		customer: '',
		product: '',
		price: { by: 'markup', percent },
	};
}
