import { groupBy } from '../../../plumbing/common/groupBy';
import { Money } from '../../../plumbing/common/money';
import { Problem } from '../../../plumbing/common/problem';
import { byText } from '../../../plumbing/common/text';
import { Grouping, MONEY, type Group, type GroupPlan } from '../lines/grouping';
import { dayIn, type Batches } from '../lines/line';
import type { Owners, Party } from '../lines/owners';
import type { DayTotal } from './days';

const BY_DAY: GroupPlan<null> = {
	need: 'a trend',
	money: MONEY.usage,
	limit: {
		groups: 500_000,
		cure: "A trend needs a total for each customer and day. Use Get Unbilled instead, with the filter 'Customer ID' and 'Split By' set to Day.",
	},
	read: (line) => ({ key: dayIn(line.text('UsageDate')) ?? line.refuse('UsageDate'), facts: null }),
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

function totalsOf(groups: Array<Group<null>>): DayTotal[] {
	return [...groupBy(groups, ({ key }) => key)]
		.map(([day, own]) => ({
			day,
			subtotal: Money.sum(own.map(({ sums }) => sums[0])),
		}))
		.sort((one, other) => byText(one.day, other.day));
}

/** Both periods are always read: a spell of 14 days needs the 14 before it. */
export async function readCustomerDays(
	read: (period: Period) => Batches,
	owners: Owners,
): Promise<CustomerDays[]> {
	const groupings = PERIODS.map(() => new Grouping(BY_DAY, owners));
	for (const [index, period] of PERIODS.entries()) await groupings[index].addAll(read(period));
	const [current, last] = groupings.map((grouping) => grouping.finish());
	if (current.length + last.length === 0)
		throw new Problem(
			'Microsoft has no unbilled daily usage in this currency, for this period or the last',
			"So it is not known whether spend has jumped. Check 'Currency Code'. Early in a month, there may be none until the last month's usage is billed.",
		);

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
