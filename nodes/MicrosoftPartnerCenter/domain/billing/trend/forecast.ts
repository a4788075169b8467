import { daysAfter, daysBetween, monthEnd } from '../../../plumbing/common/days';
import type { Money } from '../../../plumbing/common/money';
import { sumOf, WEEK, wholeDaysOf, type Calendar, type DayTotal } from './days';

/**
 * The month's sum if the rest of it goes like the customer's last seven whole days. `billed` are its days in
 * the current period. Nothing is added for the time before it began, or once it has stopped for a week.
 */
export function forecastOf(
	days: DayTotal[],
	billed: DayTotal[],
	month: string,
	calendar: Calendar,
): Money | undefined {
	const whole = wholeDaysOf(days, calendar.today);
	const newest = days.at(-1)?.day ?? '';
	if (calendar.hasWeekBetween(newest)) return sumOf(billed);
	if (whole.length === 0 || days.length < 2) return undefined;
	const pace = sumOf(whole.slice(-WEEK)).over(whole.slice(-WEEK).length);
	// A customer who has a line every third day goes on like that.
	const gaps = days.slice(1).map(({ day }, index) => daysBetween(days[index].day, day));
	const gap = gaps.slice(-WEEK).sort((one, other) => one - other)[
		(Math.min(gaps.length, WEEK) - 1) >> 1
	];
	const shortfalls = days
		.slice(whole.length)
		.filter(({ day, subtotal }) => day.startsWith(month) && subtotal.compare(pace) < 0);
	const start = [newest, daysAfter(`${month}-01`, -1)].sort()[1];
	const toCome = Math.floor(Math.max(0, daysBetween(start, monthEnd(month))) / gap);
	// A month's first days can stay away, while the last month's are there.
	const first = days.findIndex(({ day }) => day.startsWith(month));
	const away =
		gap === 1 && first > 0 && !calendar.hasWeekBetween(days[first - 1].day, days[first].day)
			? daysBetween(`${month}-01`, days[first].day)
			: 0;
	return sumOf(billed)
		.plus(pace.times(toCome + away + shortfalls.length))
		.minus(sumOf(shortfalls));
}
