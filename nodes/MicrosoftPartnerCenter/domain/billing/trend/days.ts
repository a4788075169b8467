import { daysBetween } from '../../../plumbing/common/days';
import { Money } from '../../../plumbing/common/money';

export const WEEK = 7;
/** Two billing periods. What is older is a stray line. */
export const HORIZON_DAYS = 62;
/** Microsoft goes on adding to this many of a customer's newest days, until they are this old. */
export const PARTIAL = { newest: 3, age: 6 };
const STALE_AFTER_DAYS = 4;
/** Less than this, in any currency, is a stray line too, and does not show that a day has arrived. */
const LEAST_SPEND = 1;

/** A day without a line is missing, and has none of these. */
export interface DayTotal {
	day: string;
	subtotal: Money;
}

export const sumOf = (days: DayTotal[]): Money => Money.sum(days.map(({ subtotal }) => subtotal));

/** `days` are one customer's, oldest first. */
export function wholeDaysOf(days: DayTotal[], today: string): DayTotal[] {
	return days.filter(
		({ day }, index) =>
			index < days.length - PARTIAL.newest || daysBetween(day, today) >= PARTIAL.age,
	);
}

/** Without the days of the future, and without strays. */
export function withinHorizon<Day extends { day: string }>(days: Day[], today: string): Day[] {
	const past = days.filter(({ day }) => day <= today);
	return past.filter(({ day }) => daysBetween(day, past[past.length - 1].day) < HORIZON_DAYS);
}

/** Which days Microsoft's export has. */
export class Calendar {
	/** Oldest first. */
	readonly days: string[];
	readonly latestDay?: string;
	readonly isStale: boolean;

	/** `totals` are the customers' days. */
	constructor(
		totals: DayTotal[],
		readonly today: string,
	) {
		const past = totals.filter(({ day }) => day <= today);
		const real = past.filter(({ subtotal }) => subtotal.compare(LEAST_SPEND) >= 0);
		const days = [...new Set((real.length > 0 ? real : past).map(({ day }) => day))].sort();
		this.days = withinHorizon(
			days.map((day) => ({ day })),
			today,
		).map(({ day }) => day);
		this.latestDay = days.at(-1);
		this.isStale = !this.latestDay || daysBetween(this.latestDay, today) > STALE_AFTER_DAYS;
	}

	/** Whether the export has a week of days between these two, in which a customer has then used nothing. */
	hasWeekBetween(after: string, before = '9999'): boolean {
		return this.days.filter((day) => day > after && day < before).length >= WEEK;
	}

	/** A customer's days, with 0 for each other day that the export has. */
	filled(own: DayTotal[]): DayTotal[] {
		const amounts = new Map(own.map(({ day, subtotal }) => [day, subtotal]));
		return [...new Set([...this.days, ...amounts.keys()])]
			.filter((day) => daysBetween(day, this.latestDay ?? day) < HORIZON_DAYS)
			.sort()
			.map((day) => ({ day, subtotal: amounts.get(day) ?? Money.ZERO }));
	}
}
