import { daysBetween } from '../../../plumbing/common/days';
import type { DayTotal } from './spells';

const STALE_AFTER_DAYS = 4;
/** Two billing periods. What is older is a stray line. */
export const HORIZON_DAYS = 62;
/** Less than this, in any currency, is a stray line too, and does not show that a day has arrived. */
const LEAST_SPEND = 1;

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
		const real = past.filter(({ subtotal }) => subtotal >= LEAST_SPEND);
		const days = [...new Set((real.length > 0 ? real : past).map(({ day }) => day))].sort();
		const latestDay = days.at(-1);
		this.days = days.filter((day) => daysBetween(day, latestDay ?? day) < HORIZON_DAYS);
		this.latestDay = latestDay;
		this.isStale = !latestDay || daysBetween(latestDay, today) > STALE_AFTER_DAYS;
	}

	/** A customer's days, with 0 for each other day that the export has. */
	filled(own: DayTotal[]): DayTotal[] {
		const amounts = new Map(own.map(({ day, subtotal }) => [day, subtotal]));
		return [...new Set([...this.days, ...amounts.keys()])]
			.sort()
			.map((day) => ({ day, subtotal: amounts.get(day) ?? 0 }));
	}
}
