import type { Row } from '../../../../plumbing/common/json';
import { Problem, quote } from '../../../../plumbing/common/problem';
import { counted } from '../../../../plumbing/common/text';
import { headingKey } from '../../../../plumbing/input/headings';
import { SOLD_BY_SEAT } from '../charge';
import { readEachRow } from '../userRows';
import {
	readCurrencies,
	readDayCell,
	readMoney,
	readPercent,
	readPlanCell,
	readResellerCell,
	readTermCell,
} from './cells';
import { cellsOf, PRICE_COLUMNS, requireHeadingsFirst, WHICH_COLUMNS, type Cells } from './columns';
import { customerIn, productIn } from './names';
import type { Price, Rule } from './rule';

type Terms = Omit<Rule, 'row' | 'words'>;

/** An amount's own sign and the column `currency` must agree. */
function currenciesOf(cells: Cells, ofSign?: string[], written?: unknown): string[] | undefined {
	if (cells.currency === undefined) return ofSign;
	const currencies = readCurrencies(cells.currency).filter((one) => ofSign?.includes(one) ?? true);
	if (currencies.length > 0) return currencies;
	throw new Problem(
		`its price ${quote(written)} is not in its currency ${quote(cells.currency)}`,
		'Correct one of them.',
	);
}

function priceIn(cells: Cells): Pick<Rule, 'price' | 'currencies'> {
	const [by, another] = PRICE_COLUMNS.filter((one) => one in cells);
	if (another) throw new Problem(`it has both '${by}' and '${another}'`, 'Keep one.');
	if (!by) return {};
	if (by !== 'monthlyPrice')
		return { price: { by, percent: readPercent(cells[by], by) }, currencies: currenciesOf(cells) };
	const { amount, currencies } = readMoney(cells.monthlyPrice, by);
	return { price: { by, amount }, currencies: currenciesOf(cells, currencies, cells.monthlyPrice) };
}

function termsIn(cells: Cells, zone: string): Terms {
	const read = <Value>(cell: unknown, reader: (cell: unknown) => Value): Value | undefined =>
		cell === undefined ? undefined : reader(cell);
	const [from, to, termsFrom] = (['from', 'to', 'termsFrom'] as const).map((column) =>
		read(cells[column], (cell) => readDayCell(cell, column, zone)),
	);
	return {
		...priceIn(cells),
		customer: customerIn(cells),
		product: productIn(cells),
		reseller: read(cells.reseller, readResellerCell),
		termMonths: read(cells.term, readTermCell),
		billingPlan: read(cells.billingPlan, readPlanCell),
		from,
		to,
		termsFrom,
		reference: read(cells.reference, String),
	};
}

function whyItNeverMatches(terms: Terms): string | false {
	const { product, price, termMonths, billingPlan, from = '', to = '9999', termsFrom = '' } = terms;
	const kind = product?.form === 'kind' ? product.key : undefined;
	const isNoAzure = kind
		? kind !== 'azure'
		: product?.form === 'sku' && /^(CFQ7|DG7)/.test(product.key);
	const isRetail = price?.by === 'retailMarkup';
	const hasNoSeats = kind !== undefined && !SOLD_BY_SEAT.some((one) => one === kind);
	return (
		(isRetail && isNoAzure && "'retailMarkup' is for Azure's usage only") ||
		(price?.by === 'monthlyPrice' &&
			hasNoSeats &&
			`'monthlyPrice' is for seats, and ${kind} has none`) ||
		((isRetail || kind === 'azure') &&
			Boolean(termMonths ?? billingPlan ?? termsFrom) &&
			"Azure's usage has no term and no billing plan") ||
		(termMonths === 1 &&
			billingPlan === 'annual' &&
			'a term of one month is never billed annually') ||
		((from > to || termsFrom > to) && "its 'to' is before its first day")
	);
}

function requireSense(terms: Terms): void {
	const { price, reference, customer, reseller, ...scope } = terms;
	if (reference && !customer && !reseller)
		throw new Problem('it has a reference and no customer', 'Fill in the customer.');
	if (!price && (!reference || Object.values(scope).some(Boolean)))
		throw new Problem('it has no price', `Fill one in, or delete the row. ${WHICH_COLUMNS}`);
	requireMatch(terms);
}

function requireMatch(terms: Terms): void {
	const why = whyItNeverMatches(terms);
	if (why)
		throw new Problem(`it can never match, because ${why}`, 'Correct it, or delete the row.');
}

function feeIn(cells: Cells, { customer, from, to, reference }: Terms): Terms {
	if (!customer) throw new Problem('it has a fee and no customer', 'Fill in the customer.');
	const { amount, currencies } = readMoney(cells.fee, 'fee', { least: -Infinity });
	const description = String(cells.description ?? 'Service fee');
	const customerName = cells.customerName === undefined ? undefined : String(cells.customerName);
	const fee = { amount, description, customerName };
	return {
		customer,
		from,
		to,
		reference,
		fee,
		currencies: currenciesOf(cells, currencies, cells.fee),
	};
}

/** A sheet with one row for each customer has its price and its fee side by side. */
function rulesIn(cells: Cells, zone: string): Terms[] {
	const terms = termsIn(cells, zone);
	if (cells.fee === undefined && cells.description !== undefined)
		throw new Problem(
			"it has a 'description' and no 'fee'",
			"Fill in the fee. If the column holds remarks, call it 'note', or put it in the option 'Ignore Columns'.",
		);
	if (cells.fee === undefined || terms.price) requireSense(terms);
	if (cells.fee === undefined) return [terms];
	const fee = feeIn(cells, terms);
	if (terms.price) return [terms, fee];
	const { product, reseller, termMonths, billingPlan, termsFrom } = terms;
	if (product ?? reseller ?? termMonths ?? billingPlan ?? termsFrom)
		throw new Problem(
			'it has a fee, which is for the whole customer, beside a product, a reseller or a term',
			"Name what the fee is for in 'description'. For a price by the seat, use 'monthlyPrice'.",
		);
	requireMatch(terms);
	return [fee];
}

const currencyInWords = (currencies?: string[]): string =>
	currencies?.length === 1 ? ` ${currencies[0]}` : '';

function priceInWords(price: Price, currencies?: string[]): string {
	const currency = currencyInWords(currencies);
	if (price.by === 'monthlyPrice') return `${price.amount.toNumber()}${currency} a month`;
	const by = price.by === 'retailMarkup' ? 'retail markup' : price.by;
	return `${by} ${price.percent}%${currency && ` in${currency}`}`;
}

function wordsOf(terms: Terms): string {
	const { customer, reseller, product, termMonths, billingPlan, from, to, termsFrom, price } =
		terms;
	const scope = [
		customer?.written,
		reseller && `reseller ${reseller}`,
		product?.written,
		termMonths && `a term of ${counted(termMonths, 'month')}`,
		billingPlan && `billed ${billingPlan === 'annual' ? 'annually' : billingPlan}`,
		termsFrom && `terms from ${termsFrom}`,
		from && `from ${from}`,
		to && `to ${to}`,
	].filter(Boolean);
	const { fee, currencies, reference } = terms;
	const what = fee
		? `a fee of ${fee.amount.toNumber()}${currencyInWords(currencies)} for ${fee.description}`
		: price
			? priceInWords(price, currencies)
			: `reference ${reference}`;
	return `${scope.join(', ') || 'Everything'}: ${what}`;
}

export async function parseRules(
	rows: Row[],
	{ zone, ignoreColumns = [] }: { zone: string; ignoreColumns?: string[] },
): Promise<Rule[]> {
	requireHeadingsFirst(rows);
	const ignored = new Set(ignoreColumns.map(headingKey));
	return await readEachRow(rows, 'The price rule', (row, place) => {
		const cells = cellsOf(row, ignored);
		// A currency that is filled down a column makes no rule.
		if (Object.keys(cells).every((column) => column === 'currency')) return [];
		return rulesIn(cells, zone).map((terms) => ({ ...terms, row: place, words: wordsOf(terms) }));
	});
}
