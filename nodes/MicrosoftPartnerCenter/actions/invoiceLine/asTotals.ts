import type { Dataset } from '../../domain/billing/sources/exportJob';
import type { Batches } from '../../domain/billing/lines/line';
import { addUp } from '../../domain/billing/totals/totals';
import { asRow, asText, type Row } from '../../plumbing/common/json';
import { Problem, quote } from '../../plumbing/common/problem';
import { splitList } from '../../plumbing/input/choices';
import type { Call } from '../call';
import { readInvoiceFigures } from './invoiceFigures';

/** A tag's name can have spaces, so only a comma ends it. */
function readSplitBy({ splitBy, splitByTag }: Row): string[] {
	const entries = [splitBy]
		.flat()
		.flatMap((entry): unknown[] => (typeof entry === 'string' ? entry.split(',') : [entry]));
	const tag = asText(splitByTag)?.trim();
	return [
		...entries.flatMap(
			(entry) => /^\s*(tags\..*\S)/i.exec(asText(entry) ?? '')?.[1] ?? splitList(entry),
		),
		...(tag ? [`Tags.${tag}`] : []),
	];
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
	const invoice = readInvoiceFigures(options);
	if (invoice && (call.customerFilter() || dataset === 'usage'))
		throw new Problem(
			"'Invoice Total' is that of the whole invoice, and these lines are only a part of it",
			"Remove the filter 'Customer ID' and set 'Dataset' to Reconciliation, or remove the option.",
		);
	const rows = await addUp(batches, dataset, groupBy, readSplitBy(options), invoice);
	const [tag] = Object.keys(asRow(rows[0]?.tags));
	if (tag && rows.every(({ tags }) => asRow(tags)[tag] === null))
		call.notice(`No line has the tag ${quote(tag)}. Check its name in the Azure portal.`);
	for (const row of rows) yield { ...labels, ...row };
}
