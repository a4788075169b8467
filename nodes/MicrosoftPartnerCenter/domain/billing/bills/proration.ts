import { daysAfter, daysBetween } from '../../../plumbing/common/days';
import { amountTests } from './amountTests';
import type { Term } from './charge';
import { cycleStarts } from './cycles';
import { isRefund, natureOf, type SeatCharge } from './seatEvents';

/** One way to read a charge's dates: its cycle began on `start`, and it is for `part` of the `whole`. */
export interface Reading {
	start: string;
	part: number;
	whole: number;
}

/** The parts of one SKU, with what they have in common. */
export interface Period {
	parts: SeatCharge[];
	from: string;
	to: string;
	months: number;
	term: Term;
	/** A whole cycle of the same term, where the invoice has one. */
	wholeCycle: SeatCharge[];
	/** The first day of the cycle, where the invoice has its charge. */
	knownStart?: string;
	/** Whether a cancellation refunds the day before it too, where the invoice shows that. */
	refundsFirstDay?: boolean;
}

function readingsFrom(start: string, period: Period): Reading[] {
	const { parts, from, to, term, refundsFirstDay } = period;
	const [days, whole] = [daysBetween(from, to) + 1, daysBetween(start, to) + 1];
	// Canceling within 24 hours refunds all, even on the next day.
	const mayRefundAll =
		natureOf(parts[0]) === 'cancellation' && [start, term.start].includes(daysAfter(from, -1));
	const extraDays = refundsFirstDay
		? [1]
		: mayRefundAll && refundsFirstDay !== false
			? [0, 1]
			: [0];
	return extraDays
		.map((extra) => ({ start, part: days + extra, whole }))
		.filter(({ part }) => days > 0 && part <= whole);
}

/**
 * The readings that remain. The dates decide, because a promotion lowers Microsoft's amount as proration
 * does. That amount picks among them, and leaves none where it contradicts them.
 */
export function readingsOf(period: Period): Reading[] {
	const { parts, from, to, months, term, knownStart } = period;
	const [{ chargeType }] = parts;
	const isPurchase = chargeType === 'new' && !isRefund(parts[0]);
	const { own, possible } = cycleStarts(to, months, {
		...term,
		start: term.start ?? (isPurchase ? from : undefined),
	});
	const isWhole =
		natureOf(parts[0]) === 'cycle' && (isPurchase ? [own] : [own, ...possible]).includes(from);
	const asWhole = isWhole ? [{ start: from, part: 1, whole: 1 }] : [];
	// Only a purchase can begin within a cycle.
	if (isWhole && !isPurchase) return asWhole;

	const sure = knownStart ?? own;
	const byMonths = {
		start: from,
		part: Math.round((daysBetween(from, to) + 1) / 30.44),
		whole: months,
	};
	const tiers = [
		chargeType === 'changebillingplan' && byMonths.part > 0 && byMonths.part <= months
			? [byMonths]
			: [],
		sure ? readingsFrom(sure, period) : [],
		possible.flatMap((start) => readingsFrom(start, period)),
	];
	for (const fits of amountTests(parts, period.wholeCycle))
		for (const tier of tiers) {
			const readings = tier.filter(fits);
			if (readings.length > 0) return readings;
		}
	return asWhole;
}
