import { daysBetween } from '../common/days';
import type { Row } from '../common/json';
import { DAY } from '../common/time';
import { exactSum } from './decimalSum';

/** The newest days are often not whole, so the peak is looked for in several. */
const RECENT_DAYS = 3;
const USUAL_DAYS = { least: 3, most: 14 };
export const DAYS_COMPARED = RECENT_DAYS + USUAL_DAYS.most;
const BARS = '▁▂▃▄▅▆▇█';

export type DayTotal = { day: string; subtotal: number };

export interface Jump {
	timesUsual: number;
	aboveUsual: number;
}

export function daysFrom(first: string, last: string): string[] {
	return Array.from({ length: daysBetween(first, last) + 1 }, (_, index) =>
		new Date(Date.parse(first) + index * DAY).toISOString().slice(0, 10),
	);
}

function median(amounts: number[]): number {
	const sorted = [...amounts].sort((one, other) => one - other);
	return exactSum([sorted[(sorted.length - 1) >> 1], sorted[sorted.length >> 1]]) / 2;
}

function sparkline(amounts: number[]): string {
	const highest = Math.max(...amounts);
	return amounts
		.map((amount) => BARS[amount > 0 ? Math.round((amount / highest) * (BARS.length - 1)) : 0])
		.join('');
}

/** `days` has every day, oldest first. */
export function trendOf(
	days: DayTotal[],
	jump: Jump,
): Row & { peak: number; aboveUsual: number | null } {
	const compared = days.slice(-DAYS_COMPARED);
	const before = compared.slice(0, -RECENT_DAYS).map(({ subtotal }) => subtotal);
	const { day: peakDay, subtotal: peak } = compared
		.slice(-RECENT_DAYS)
		.reduce((highest, one) => (one.subtotal >= highest.subtotal ? one : highest));
	const usual = before.length < USUAL_DAYS.least ? null : median(before);
	const aboveUsual = usual === null ? null : exactSum([peak, -usual]);
	const timesUsual = usual !== null && usual > 0 ? peak / usual : null;
	// Any spend is many times nothing, so for a new customer the amount decides alone.
	const hasJumped =
		aboveUsual === null
			? null
			: aboveUsual > 0 &&
				aboveUsual >= jump.aboveUsual &&
				(timesUsual ?? Infinity) >= jump.timesUsual;
	return {
		hasJumped,
		peak,
		peakDay,
		usual,
		aboveUsual,
		timesUsual,
		sparkline: sparkline(compared.map(({ subtotal }) => subtotal)),
	};
}
