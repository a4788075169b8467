import { Money, smallestUnitOf } from '../../../plumbing/common/money';
import { Problem } from '../../../plumbing/common/problem';
import type { Group } from './grouping';

/** Microsoft can round the tax of each group of like charges. An invoice has fewer groups than this. */
const MOST_TAX_GROUPS = 100;

export interface InvoiceFigures {
	total: number;
	currency?: string;
	/** In per cent. Some countries tax the invoice as a whole, and its lines then show no tax. */
	taxRates: number[];
}

/** Gives the rate of the tax on the whole invoice, or 0. Throws when the lines are not the invoice's. */
export function invoiceTaxRate(groups: Array<Group<unknown>>, invoice: InvoiceFigures): number {
	const currencies = new Set(
		[invoice.currency, ...groups.map(({ currency }) => currency)].filter(Boolean),
	);
	const [currency = ''] = currencies;
	const lines = Money.sum(groups.map(({ sums: [, , total] }) => total));
	const isWithin = (amount: Money, distance: number | Money): boolean =>
		amount.minus(invoice.total).size.compare(distance) < 0;
	const mismatch = (cure: string): Problem =>
		new Problem(
			`The lines come to ${lines.toNumber()}, and the invoice's total is ${invoice.total} ${currency}`.trim(),
			`No totals are returned. ${cure}`,
		);
	if (currencies.size > 1)
		throw mismatch(`They are in several currencies: ${[...currencies].join(', ')}.`);
	if (isWithin(lines, 0.005)) return 0;

	if (invoice.total === 0)
		throw mismatch(
			"Microsoft can announce an invoice before its total is there. Read the invoice again later, with Invoice > Get and its option 'Fail Without a Total'. If the invoice is void, bill the one that replaces it.",
		);
	const lineCount = groups.reduce((count, group) => count + group.lineCount, 0);
	const rounding = smallestUnitOf(currency).times(Math.min(lineCount, MOST_TAX_GROUPS));
	const linesHaveTax = groups.some(({ sums: [, tax] }) => tax.sign !== 0);
	const explains = (rate: number): boolean =>
		rate > 0 && isWithin(lines.plus(lines.times(rate).over(100)), rounding);
	const rate = linesHaveTax ? undefined : invoice.taxRates.find(explains);
	if (rate !== undefined) return rate;
	const advice = linesHaveTax
		? ''
		: " If your country taxes the invoice as a whole, put its rate in the option 'Invoice Tax Rates'.";
	throw mismatch(
		`No tax rate explains the difference. The export may not be whole yet: try again later.${advice}`,
	);
}
