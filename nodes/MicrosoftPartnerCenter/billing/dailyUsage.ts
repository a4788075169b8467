import { daysBetween } from '../common/days';
import type { Row } from '../common/json';
import { Problem } from '../common/problem';
import { findOwner, type LineCustomer } from './customerLines';
import { DecimalSum } from './decimalSum';
import { splitDimension, type Dimension } from './dimensions';
import { Grouping, type Group } from './grouping';
import { missingColumn, type Batches } from './lines';
import { Owners } from './owners';
import { MONEY } from './totals';
import { DAYS_COMPARED, daysFrom, trendOf, type Jump } from './trend';

const MAX_CUSTOMER_DAYS = 500_000;
const STALE_AFTER_DAYS = 4;
/** A wider span comes from a date that is none, such as the year 1. */
const MAX_SPAN_DAYS = 400;

const ANY_DATE = splitDimension('UsageDate');
const USAGE_DAY: Dimension = {
	column: ANY_DATE.column,
	read(value) {
		const cell = ANY_DATE.read(value);
		return cell?.key ? cell : undefined;
	},
};

export interface TrendRequest {
	read(period: 'current' | 'last'): Batches;
	customer?: LineCustomer;
	jump: Jump;
	today: string;
}

function dayOf({ cells }: Group): string {
	return cells[0].key;
}

function daysIn(groups: Group[]): string[] {
	return [...new Set(groups.map(dayOf))].sort();
}

function sumOf(groups: Group[] = []): number {
	return DecimalSum.of(groups.map(({ sums }) => sums[0])).toNumber();
}

function groupedBy<Key>(groups: Group[], keyOf: (group: Group) => Key): Map<Key, Group[]> {
	const grouped = new Map<Key, Group[]>();
	for (const group of groups)
		if (!grouped.get(keyOf(group))?.push(group)) grouped.set(keyOf(group), [group]);
	return grouped;
}

/** Late usage can put one old day into the current period, so its days are counted, and not its span. */
function isTooShort(days: string[]): boolean {
	return (
		days.filter((day) => daysBetween(day, days[days.length - 1]) < DAYS_COMPARED).length <
		DAYS_COMPARED
	);
}

async function readPeriods(request: TrendRequest, owners: Owners): Promise<Group[][]> {
	const { currency, amounts } = MONEY.usage;
	const plan = {
		byOwner: true,
		dimensions: [USAGE_DAY],
		currency,
		amounts: Object.values(amounts),
		maxGroups: MAX_CUSTOMER_DAYS,
		cure: "A trend needs a total for each customer and day. Use Get Unbilled instead, with the filter 'Customer ID' and 'Split By' set to Day.",
	};
	const [current, last] = [new Grouping(plan, owners), new Grouping(plan, owners)];
	await current.addAll(request.read('current'));
	if (isTooShort(daysIn(current.finish()))) await last.addAll(request.read('last'));
	if (current.lineCount + last.lineCount > 0) return [current.finish(), last.finish()];
	throw new Problem(
		'Microsoft has no unbilled daily usage in this currency, for this period or the last',
		"So it is not known whether spend has jumped. Check 'Currency Code'. Early in a month, there may be none until the last month's usage is billed.",
	);
}

/** One row for each customer and currency, with the largest rise first. */
export async function usageTrends(request: TrendRequest): Promise<Row[]> {
	const owners = new Owners();
	const [current, last] = await readPeriods(request, owners);
	if (!owners.seenColumns.has('CustomerId')) throw missingColumn('CustomerId', 'a trend');
	const all = [...last, ...current];
	const [firstDay, latestDay] = [daysIn(all)[0], daysIn(all).reverse()[0]];
	if (daysBetween(firstDay, latestDay) > MAX_SPAN_DAYS)
		throw new Problem(
			`The usage is dated from ${firstDay} to ${latestDay}, which cannot be right`,
			'See its lines with Invoice Line > Get Unbilled.',
		);
	const calendar = daysFrom(firstDay, latestDay);
	const isStale = daysBetween(latestDay, request.today) > STALE_AFTER_DAYS;
	const ofThisMonth = new Set(current);
	const wanted = request.customer && findOwner(owners, request.customer);

	const rows = [...groupedBy(all, ({ party }) => party)].flatMap(([party, own]) => {
		if (!party || (request.customer && party !== wanted)) return [];
		return [...groupedBy(own, ({ currency }) => currency)].map(([currency, groups]) => {
			const byDay = groupedBy(groups, dayOf);
			const days = calendar.map((day) => ({ day, subtotal: sumOf(byDay.get(day)) }));
			const monthToDate = sumOf(groups.filter((group) => ofThisMonth.has(group)));
			return {
				...owners.describe(party),
				currency,
				...trendOf(days, request.jump),
				monthToDate,
				latestDay,
				isStale,
				days,
			};
		});
	});
	return rows.sort((one, other) => (other.aboveUsual ?? other.peak) - (one.aboveUsual ?? one.peak));
}
