import { DateTime } from 'luxon';

import { decimalsOf } from '../../../plumbing/common/money';
import { exactSum } from '../decimalSum';
import { Fraction } from '../fraction';
import type { DayTotal } from './spells';

const PACE_DAYS = { least: 3, most: 7 };

/**
 * The month's sum if the rest of it goes like the last seven whole days. `days` are those that the export
 * has, and the newest of them is seldom whole. `billed` are the customer's days in the current period.
 */
export function forecastOf(
	days: DayTotal[],
	billed: DayTotal[],
	month: string,
	currency: string,
): number | null {
	const whole = days.slice(0, -1).slice(-PACE_DAYS.most);
	if (whole.length < PACE_DAYS.least) return null;
	const pace = Fraction.of(exactSum(whole.map(({ subtotal }) => subtotal))).over(whole.length);
	const ofMonth = days.filter(({ day }) => day.startsWith(month));
	const newest = ofMonth.find((one) => one === days.at(-1));
	const daysInMonth = DateTime.fromISO(month, { zone: 'utc' }).endOf('month').day;
	const restOfNewest = newest && !pace.isAtMost(newest.subtotal) ? pace.plus(-newest.subtotal) : 0;
	return pace
		.times(daysInMonth - ofMonth.length)
		.plus(restOfNewest)
		.plus(exactSum(billed.map(({ subtotal }) => subtotal)))
		.round(decimalsOf(currency));
}
