import type { Dataset } from '../../billing/exportJob';
import { invoiceTaxRate, type InvoiceFigures } from '../../billing/invoiceCheck';
import type { Batches } from '../../billing/lines';
import { addUp } from '../../billing/totals';
import { asRow, asText, type Row } from '../../common/json';
import { Problem, quote } from '../../common/problem';
import { splitList } from '../../input/choices';
import { asNumber, asTypedNumber } from '../../input/numbers';
import type { Call } from '../call';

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
function readInvoice(call: Call, options: Row, dataset: Dataset): InvoiceFigures | undefined {
	if (!('invoiceTotal' in options)) return undefined;
	const total = asTypedNumber(options.invoiceTotal);
	if (total === undefined)
		throw new Problem(
			`'Invoice Total' must be an amount, not ${quote(options.invoiceTotal ?? 'nothing')}`,
			"Invoice > Get gives it as 'totalCharges'. Use digits and a decimal point only.",
		);
	if (call.customerFilter() || dataset === 'usage')
		throw new Problem(
			"'Invoice Total' is that of the whole invoice, and these lines are only a part of it",
			"Remove the filter 'Customer ID' and set 'Dataset' to Reconciliation, or remove the option.",
		);
	const currency = asText(options.invoiceCurrency)?.trim().toUpperCase();
	return { total, currency, taxRates: readTaxRates(options.invoiceTaxRates) };
}

export async function* asTotals(
	call: Call,
	batches: Batches,
	dataset: Dataset,
	labels: Row,
): AsyncGenerator<Row> {
	const groupBy = call.choice('groupBy', 'Group By', ['customer', 'subscription', 'reseller']);
	const options = asRow(call.value('options', {}));
	if ('splitBy' in options && (options.splitBy ?? null) === null)
		throw new Problem("'Split By' has no value", 'Check its expression, or remove it.');
	const invoice = readInvoice(call, options, dataset);
	const rows = await addUp(batches, dataset, groupBy, splitList(options.splitBy));
	const checked = invoice && { invoiceTaxRate: invoiceTaxRate(rows, invoice) };
	for (const row of rows) yield { ...labels, ...row, ...checked };
}
