import { groupBy } from '../../../plumbing/common/groupBy';
import { Problem } from '../../../plumbing/common/problem';
import { byText } from '../../../plumbing/common/text';
import { DecimalSum } from '../decimalSum';
import type { Dimension } from '../totals/dimensions';
import { splitDimension } from '../totals/dimensions';
import type { Group } from '../grouping';
import { Grouping } from '../grouping';
import type { Batches } from '../lines';
import { missingColumn } from '../lines';
import type { Party } from '../lines/owners';
import { Owners } from '../lines/owners';
import { MONEY } from '../totals/totals';
import type { DayTotal } from './spells';

const MAX_CUSTOMER_DAYS = 500_000;
const ANY_DATE = splitDimension('UsageDate');
const USAGE_DAY: Dimension = {
	column: ANY_DATE.column,
	read(value) {
		const cell = ANY_DATE.read(value);
		return cell?.key ? cell : undefined;
	},
};

export type Period = 'current' | 'last';
export const PERIODS: Period[] = ['current', 'last'];

/** One customer's spend in one currency, oldest day first. */
export interface CustomerDays {
	owner: Party;
	currency: string;
	days: DayTotal[];
	/** Those of the current period alone. */
	current: DayTotal[];
}

function totalsOf(groups: Group[]): DayTotal[] {
	return [...groupBy(groups, ({ cells }) => cells[0].key)]
		.map(([day, own]) => ({
			day,
			subtotal: DecimalSum.of(own.map(({ sums }) => sums[0])).toNumber(),
		}))
		.sort((one, other) => byText(one.day, other.day));
}

/** Both periods are always read: a spell of 14 days needs the 14 before it. */
export async function readCustomerDays(
	read: (period: Period) => Batches,
	owners: Owners,
): Promise<CustomerDays[]> {
	const { currency, amounts } = MONEY.usage;
	const plan = {
		byOwner: true,
		dimensions: [USAGE_DAY],
		currency,
		amounts: Object.values(amounts),
		maxGroups: MAX_CUSTOMER_DAYS,
		cure: "A trend needs a total for each customer and day. Use Get Unbilled instead, with the filter 'Customer ID' and 'Split By' set to Day.",
	};
	const groupings = PERIODS.map(() => new Grouping(plan, owners));
	for (const [index, period] of PERIODS.entries()) await groupings[index].addAll(read(period));
	const [current, last] = groupings.map((grouping) => grouping.finish());
	if (current.length + last.length === 0)
		throw new Problem(
			'Microsoft has no unbilled daily usage in this currency, for this period or the last',
			"So it is not known whether spend has jumped. Check 'Currency Code'. Early in a month, there may be none until the last month's usage is billed.",
		);
	if (!owners.seenColumns.has('CustomerId')) throw missingColumn('CustomerId', 'a trend');

	const isCurrent = new Set(current);
	return [...groupBy([...last, ...current], ({ party }) => party as Party)].flatMap(
		([owner, all]) =>
			[...groupBy(all, (group) => group.currency)].map(([code, own]) => ({
				owner,
				currency: code,
				days: totalsOf(own),
				current: totalsOf(own.filter((group) => isCurrent.has(group))),
			})),
	);
}
