import { daysBetween } from '../../../plumbing/common/days';
import { Money } from '../../../plumbing/common/money';
import { WEEK, type Calendar, type DayTotal } from './days';

/** The usual is taken from this many days, and a jump that lasts as long has become the usual. */
export const USUAL_DAYS = 14;

export interface Jump {
	timesUsual: number;
	aboveUsual: number;
}

export interface Baseline {
	usual: Money;
	/** Those that it rests on. A customer who is new to Azure has none. */
	days: DayTotal[];
}

export interface JudgedDay extends DayTotal {
	/** Missing where there is nothing to compare with. */
	baseline?: Baseline;
	/** For a day that has jumped, the first of the days in a row that have. */
	since?: string;
}

/** Credits can make a usual day negative, and spending nothing is no jump over that. */
export function exceeds(amount: Money, level: Money, { timesUsual, aboveUsual }: Jump): boolean {
	const floor = level.sign < 0 ? Money.ZERO : level;
	return (
		amount.compare(floor) > 0 &&
		amount.compare(floor.plus(aboveUsual)) >= 0 &&
		amount.compare(floor.times(timesUsual)) >= 0
	);
}

/** The one baseline: the median of the last 14 earlier days, without those that jumped in the last 14. */
function baselineOf(day: string, earlier: JudgedDay[], calendar: Calendar): Baseline | undefined {
	const days = earlier
		.filter((one) => !one.since || daysBetween(one.day, day) >= USUAL_DAYS)
		.slice(-USUAL_DAYS);
	if (days.length === 0)
		return calendar.hasWeekBetween('', earlier[0]?.day ?? day)
			? { usual: Money.ZERO, days }
			: undefined;
	const sorted = days.map(({ subtotal }) => subtotal).sort((one, other) => one.compare(other));
	return { usual: sorted[(days.length - 1) >> 1].plus(sorted[days.length >> 1]).over(2), days };
}

/** One spike a week ago is no excuse, so the lower of the last two counts. */
function isWeekly({ day, subtotal }: DayTotal, earlier: DayTotal[], jump: Jump): boolean {
	const same = earlier.filter((one) => daysBetween(one.day, day) % WEEK === 0).slice(-2);
	return same.length > 0 && same.every((one) => !exceeds(subtotal, one.subtotal, jump));
}

/** Goes through one customer's days, oldest first. */
export function judge(days: DayTotal[], jump: Jump, calendar: Calendar): JudgedDay[] {
	const judged: JudgedDay[] = [];
	let forgottenBefore = '';
	for (const one of days) {
		let since = judged.at(-1)?.since;
		if (since && daysBetween(since, one.day) >= USUAL_DAYS)
			[forgottenBefore, since] = [since, undefined];
		const earlier = judged.filter(({ day }) => day >= forgottenBefore);
		const baseline = baselineOf(one.day, earlier, calendar);
		// A jump that goes on does not excuse itself. A newcomer's first week is all that shows its habits.
		const habits = baseline?.days.length
			? earlier.filter(({ day }) => day < (since ?? one.day))
			: earlier;
		const hasJumped =
			baseline && exceeds(one.subtotal, baseline.usual, jump) && !isWeekly(one, habits, jump);
		judged.push({ ...one, baseline, since: hasJumped ? (since ?? one.day) : undefined });
	}
	return judged;
}
