import { DateTime } from 'luxon';

import { daysAfter } from '../../../plumbing/common/days';
import { decimalsOf } from '../../../plumbing/common/money';
import { DAY } from '../../../plumbing/common/time';
import { exactSum } from '../decimalSum';
import { Fraction } from '../fraction';
import type { SeatFacts } from './charge';
import type { SeatCharge } from './seatEvents';

const CYCLE_MONTHS = new Map([
	['monthly', 1],
	['annual', 12],
	['triennial', 36],
]);
const ONE_PAYMENT = ['', 'onetime', 'none'];

/** A part of a charge cycle: so many days of its days, or months of its months. */
type Share = [part: number, whole: number];

interface Period {
	chargeType: string;
	from: string;
	to: string;
	subscriptionStart?: string;
}

function cycleMonthsOf({ termMonths, seats: { frequency } }: SeatCharge): number | undefined {
	return ONE_PAYMENT.includes(frequency) ? termMonths : CYCLE_MONTHS.get(frequency);
}

function dateOf(day: string): DateTime {
	return DateTime.fromMillis(Date.parse(day), { zone: 'utc' });
}

function daysToMonthEnd(date: DateTime): number {
	return (date.daysInMonth ?? 0) - date.day;
}

/**
 * Where the cycle can have begun that ends before `next`, the likeliest first. Cycles of a subscription
 * that began on one of a month's last two days keep that distance from each month's end.
 */
function cycleStarts(next: DateTime, months: number, subscriptionStart?: string): DateTime[] {
	const plain = next.minus({ months });
	if (!subscriptionStart) return [plain];
	const first = dateOf(subscriptionStart);
	const since = 12 * (next.year - first.year) + next.month - first.month;
	const distance = daysToMonthEnd(first);
	return [
		...(distance < 2 && distance === daysToMonthEnd(next)
			? [plain.set({ day: plain.day + daysToMonthEnd(plain) - distance })]
			: []),
		...(+first.plus({ months: since }) === +next ? [first.plus({ months: since - months })] : []),
		plain,
	];
}

function sharesByDates(charge: Period, months: number): Share[] {
	const next = dateOf(daysAfter(charge.to, 1));
	const daysSince = (start: DateTime): number => (+next - +start) / DAY;
	const days = daysSince(dateOf(charge.from));
	const cycles = cycleStarts(next, months, charge.subscriptionStart).map(daysSince);
	if (cycles.includes(days)) return [[1, 1]];

	const shares = cycles.map((whole): Share => [days, whole]);
	if (charge.chargeType === 'changebillingplan') shares.unshift([Math.round(days / 30.44), months]);
	// Canceling within 24 hours refunds the whole cycle, even on the next day.
	if (charge.chargeType === 'cancelimmediate' && cycles.includes(days + 1)) shares.push([1, 1]);
	return shares.filter(([part, whole]) => part > 0 && part <= whole);
}

/** Microsoft cuts a price off at the cent. Whether each part of a SKU has the whole unit price is not known. */
function agreesWithMicrosoft(parts: SeatFacts[], [part, whole]: Share): boolean {
	function fits(
		{ unitPrice = NaN, hasDiscount, pricingCurrency }: SeatFacts,
		charged: number,
	): boolean {
		const tolerance = (1.01 * parts.length) / 10 ** decimalsOf(pricingCurrency);
		const excess = charged - (Math.abs(unitPrice) * part) / whole;
		return excess <= tolerance && (hasDiscount || excess >= -tolerance);
	}
	const charged = parts.map(({ effectiveUnitPrice = NaN }) => Math.abs(effectiveUnitPrice));
	return (
		parts.every((one, index) => fits(one, charged[index])) ||
		parts.every((one) => fits(one, exactSum(charged)))
	);
}

/**
 * How many months a seat is charged for, or why that is not known. The dates decide, because a promotion
 * lowers Microsoft's price as proration does. That price must not contradict them.
 */
export function monthsCharged(parts: SeatCharge[]): Fraction | string {
	const [{ chargeType, from, to }] = parts;
	const months = cycleMonthsOf(parts[0]);
	if (!months || parts.some((part) => cycleMonthsOf(part) !== months))
		return 'its billing cycle is not known';
	if (!from || !to) return 'it has no period';
	const seats = parts.map((part) => part.seats);
	const [subscriptionStart] = seats.map((one) => one.subscriptionStart).sort();
	const share = sharesByDates({ chargeType, from, to, subscriptionStart }, months).find((one) =>
		agreesWithMicrosoft(seats, one),
	);
	return share
		? Fraction.of(months * share[0]).over(share[1])
		: "its dates contradict Microsoft's own proration";
}
