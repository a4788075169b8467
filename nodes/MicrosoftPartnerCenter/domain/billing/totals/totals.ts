import { asRow, lowerKeys, type Row } from '../../../plumbing/common/json';
import { Problem, quote } from '../../../plumbing/common/problem';
import { Grouping, MONEY } from '../lines/grouping';
import { invoiceTaxRate, type InvoiceFigures } from '../lines/invoiceCheck';
import { missingColumn, type Batches } from '../lines/line';
import { idDimension, splitDimension, tagDimension, type Cell } from './dimensions';

type Dataset = keyof typeof MONEY;

export const MAX_GROUPS = 50_000;

export type GroupBy = 'customer' | 'subscription' | 'reseller';

/** The field of the output for each of a dataset's amounts. */
const sumFieldsOf = (dataset: Dataset): string[] =>
	['subtotal', 'taxTotal', 'total'].slice(0, MONEY[dataset].amounts.length);

/** What tells groups apart beside their owner. `MpnId` is the partner's own, so the reseller is `Tier2MpnId`. */
const IDS: Record<GroupBy, Array<{ field: string; column: string }>> = {
	customer: [],
	subscription: [{ field: 'subscriptionId', column: 'SubscriptionId' }],
	reseller: [{ field: 'resellerId', column: 'Tier2MpnId' }],
};

/** Leaves out what every row has already, and refuses an amount, whose field the sum takes. */
function splitColumns(splitBy: string[], dataset: Dataset, groupBy: GroupBy): string[] {
	const amount = splitBy.find((name) =>
		sumFieldsOf(dataset).some((field) => field.toLowerCase() === name.toLowerCase()),
	);
	if (amount)
		throw new Problem(
			`'${amount}' is added up, so the totals cannot be split by it`,
			"Take it out of 'Split By'.",
		);
	const present = new Set([
		'currency',
		...(groupBy === 'reseller' ? [] : ['customerid', 'customername']),
		...(groupBy === 'subscription' ? ['subscriptionid'] : []),
	]);
	return splitBy.filter(
		(name) => !present.has(name.toLowerCase()) && present.add(name.toLowerCase()),
	);
}

const TAG = /^tags\.(.+)$/i;

function tagIn(splitBy: string[]): string | undefined {
	const [tag, another] = splitBy.flatMap((name) => TAG.exec(name)?.[1].trim() ?? []);
	if (another)
		throw new Problem(
			`The totals can be split by one tag, and not by ${quote(tag)} and ${quote(another)}`,
			'Take one of them out.',
		);
	return tag;
}

/** One row for each group and currency, in the order of their first lines. */
export async function addUp(
	batches: Batches,
	dataset: Dataset,
	groupBy: GroupBy,
	splitBy: string[] = [],
	invoice?: InvoiceFigures,
): Promise<Row[]> {
	const ids = IDS[groupBy];
	const chosen = splitColumns(splitBy, dataset, groupBy);
	const [tag, split] = [tagIn(chosen), chosen.filter((name) => !TAG.test(name))];
	const hasLabel = groupBy === 'subscription';
	const dimensions = [
		...ids.map(({ column }) => idDimension(column)),
		...split.map(splitDimension),
		...(tag ? [tagDimension(tag)] : []),
	];
	/** Each dimension's column as the export spells it. */
	const names: Array<string | undefined> = [];
	const grouping = new Grouping<{ cells: Cell[]; label: string }>({
		need: `a total by ${groupBy}`,
		money: MONEY[dataset],
		ignoresOwner: groupBy === 'reseller',
		limit: {
			groups: MAX_GROUPS,
			cure: `${chosen.length > 0 ? 'Split by fewer columns, or add' : 'Add'} the filter 'Customer ID'.`,
		},
		read(line) {
			for (const [index, { column }] of dimensions.entries()) names[index] ??= line.nameOf(column);
			const cells = dimensions.map((dimension) => dimension.read(line));
			const label = hasLabel ? line.written('SubscriptionDescription') : '';
			return { key: JSON.stringify(cells.map(({ key }) => key)), facts: { cells, label } };
		},
		absorb: (first, further) => (first.label ||= further.label),
	});
	const groups = (await grouping.addAll(batches)).finish();
	const checked = invoice && { invoiceTaxRate: invoiceTaxRate(groups, invoice) };
	if (groups.length === 0) return [];

	const fields = dimensions.map(({ column }, index) => {
		const name = names[index];
		if (!name)
			throw missingColumn(column, index < ids.length ? `a total by ${groupBy}` : "'Split By'");
		return ids[index]?.field ?? Object.keys(asRow(lowerKeys({ [name]: null })))[0];
	});
	return groups.map(({ party, currency, lineCount, sums, facts: { cells, label } }) => ({
		...(party && grouping.owners.describe(party)),
		...Object.fromEntries(fields.map((field, index) => [field, cells[index].shown])),
		...(tag && { tags: { [tag]: cells[cells.length - 1].shown } }),
		...(hasLabel && { subscriptionName: label || null }),
		currency,
		lineCount,
		...Object.fromEntries(sumFieldsOf(dataset).map((field, at) => [field, sums[at].toNumber()])),
		...checked,
	}));
}
