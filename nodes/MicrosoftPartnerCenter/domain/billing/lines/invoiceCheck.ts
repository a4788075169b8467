import { asText, type Row } from '../../../plumbing/common/json';
import { decimalsOf } from '../../../plumbing/common/money';
import { Problem } from '../../../plumbing/common/problem';
import { exactSum } from '../decimalSum';

/** Microsoft can round the tax of each group of like charges. An invoice has fewer groups than this. */
const MOST_TAX_GROUPS = 100;

export interface InvoiceFigures {
	total: number;
	currency?: string;
	/** In per cent. Some countries tax the invoice as a whole, and its lines then show no tax. */
	taxRates: number[];
}

/** Gives the rate of the tax on the whole invoice, or 0. Throws when the lines are not the invoice's. */
export function invoiceTaxRate(rows: Row[], invoice: InvoiceFigures): number {
	const currencies = new Set(
		[invoice.currency, ...rows.map(({ currency }) => asText(currency))].filter(Boolean),
	);
	const [currency = ''] = currencies;
	const lines = exactSum(rows.map(({ total }) => Number(total)));
	const mismatch = (cure: string): Problem =>
		new Problem(
			`The lines come to ${lines}, and the invoice's total is ${invoice.total} ${currency}`.trim(),
			`No totals are returned. ${cure}`,
		);
	if (currencies.size > 1)
		throw mismatch(`They are in several currencies: ${[...currencies].join(', ')}.`);
	if (Math.abs(exactSum([invoice.total, -lines])) < 0.005) return 0;

	if (invoice.total === 0)
		throw mismatch(
			"Microsoft can announce an invoice before its total is there. Read the invoice again later, with Invoice > Get and its option 'Fail Without a Total'. If the invoice is void, bill the one that replaces it.",
		);
	const lineCount = exactSum(rows.map((row) => Number(row.lineCount)));
	const rounding = Math.min(lineCount, MOST_TAX_GROUPS) / 10 ** decimalsOf(currency);
	const linesHaveTax = rows.some(({ taxTotal }) => taxTotal !== 0);
	const explains = (rate: number): boolean =>
		rate > 0 && Math.abs(lines * (1 + rate / 100) - invoice.total) < rounding;
	const rate = linesHaveTax ? undefined : invoice.taxRates.find(explains);
	if (rate !== undefined) return rate;
	const advice = linesHaveTax
		? ''
		: " If your country taxes the invoice as a whole, put its rate in the option 'Invoice Tax Rates'.";
	throw mismatch(
		`No tax rate explains the difference. The export may not be whole yet: try again later.${advice}`,
	);
}
