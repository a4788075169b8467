import { asRow, lowerKeys, type Row } from '../../../plumbing/common/json';
import { Problem, quote } from '../../../plumbing/common/problem';
import { idDimension, splitDimension, tagDimension } from './dimensions';
import type { Dataset } from '../sources/exportJob';
import { Grouping } from '../grouping';
import { missingColumn, type Batches } from '../lines';

export const MAX_GROUPS = 50_000;

export type GroupBy = 'customer' | 'subscription' | 'reseller';

/** `amounts` maps each field of the output to Microsoft's column. */
export const MONEY: Record<Dataset, { currency: string; amounts: Record<string, string> }> = {
	reconciliation: {
		currency: 'Currency',
		amounts: { subtotal: 'Subtotal', taxTotal: 'TaxTotal', total: 'Total' },
	},
	usage: { currency: 'BillingCurrency', amounts: { subtotal: 'BillingPreTaxTotal' } },
};

/** What tells groups apart beside their owner. `MpnId` is the partner's own, so the reseller is `Tier2MpnId`. */
const IDS: Record<GroupBy, Array<{ field: string; column: string }>> = {
	customer: [],
	subscription: [{ field: 'subscriptionId', column: 'SubscriptionId' }],
	reseller: [{ field: 'resellerId', column: 'Tier2MpnId' }],
};

/** Leaves out what every row has already, and refuses an amount, whose field the sum takes. */
function splitColumns(splitBy: string[], dataset: Dataset, groupBy: GroupBy): string[] {
	const amount = splitBy.find((name) =>
		Object.keys(MONEY[dataset].amounts).some((field) => field.toLowerCase() === name.toLowerCase()),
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
): Promise<Row[]> {
	const [{ currency, amounts }, ids] = [MONEY[dataset], IDS[groupBy]];
	const chosen = splitColumns(splitBy, dataset, groupBy);
	const [tag, split] = [tagIn(chosen), chosen.filter((name) => !TAG.test(name))];
	const byOwner = groupBy !== 'reseller';
	const label = groupBy === 'subscription' ? 'SubscriptionDescription' : undefined;
	const dimensions = [
		...ids.map(({ column }) => idDimension(column)),
		...split.map(splitDimension),
		...(tag ? [tagDimension(tag)] : []),
	];
	const grouping = new Grouping({
		byOwner,
		dimensions,
		label,
		currency,
		amounts: Object.values(amounts),
		maxGroups: MAX_GROUPS,
		cure: `${chosen.length > 0 ? 'Split by fewer columns, or add' : 'Add'} the filter 'Customer ID'.`,
	});
	await grouping.addAll(batches);
	if (grouping.lineCount === 0) return [];

	const { owners, columnNames } = grouping;
	if (byOwner && !owners.seenColumns.has('CustomerId'))
		throw missingColumn('CustomerId', `grouping by ${groupBy}`);
	const fields = dimensions.map(({ column }, index) => {
		const name = columnNames.get(column);
		if (!name)
			throw missingColumn(column, index < ids.length ? `grouping by ${groupBy}` : "'Split By'");
		return ids[index]?.field ?? Object.keys(asRow(lowerKeys({ [name]: null })))[0];
	});
	return grouping.finish().map(({ party, cells, sums, ...group }) => ({
		...(party && owners.describe(party)),
		...Object.fromEntries(fields.map((field, index) => [field, cells[index].shown])),
		...(tag && { tags: { [tag]: cells[cells.length - 1].shown } }),
		...(label && { subscriptionName: group.label || null }),
		currency: group.currency,
		lineCount: group.lineCount,
		...Object.fromEntries(
			Object.keys(amounts).map((field, index) => [field, sums[index].toNumber()]),
		),
	}));
}
