import type { InvoiceFigures } from '../../domain/billing/lines/invoiceCheck';
import type { Row } from '../../plumbing/common/json';
import { asText } from '../../plumbing/common/json';
import { Problem, quote } from '../../plumbing/common/problem';
import { splitList } from '../../plumbing/input/choices';
import { asNumber, asTypedNumber } from '../../plumbing/input/numbers';

function readTaxRates(value: unknown): number[] {
	const rates = splitList(value)
		.filter((text) => text !== '%')
		.map((text) => asNumber(text.replace(/%$/, '')) ?? -1);
	if (rates.every((rate) => rate >= 0 && rate < 100)) return rates;
	throw new Problem(
		`'Invoice Tax Rates' cannot be ${quote(value)}`,
		'Write them in per cent, with a decimal point and commas between them, e.g. 8.1, 20.',
	);
}

/** An expression that finds nothing must not switch the check off. */
export function readInvoiceFigures(options: Row): InvoiceFigures | undefined {
	if (!('invoiceTotal' in options)) return undefined;
	const total = asTypedNumber(options.invoiceTotal);
	if (total === undefined)
		throw new Problem(
			`'Invoice Total' must be an amount, not ${quote(options.invoiceTotal ?? 'nothing')}`,
			"Invoice > Get gives it as 'totalCharges'. Use digits and a decimal point only.",
		);
	const currency = asText(options.invoiceCurrency)?.trim().toUpperCase();
	return { total, currency, taxRates: readTaxRates(options.invoiceTaxRates) };
}
