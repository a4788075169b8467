import { daysAfter, monthsAfter, monthsBetween } from '../../../plumbing/common/days';
import { byText } from '../../../plumbing/common/text';
import { costOfOneSeat } from './amountTests';
import type { Charge, Term } from './charge';
import { cycleStarts } from './cycles';
import { readingsOf, type Period, type Reading } from './proration';
import { eventsOf, isRefund, natureOf, type SeatCharge } from './seatEvents';

/** A day, as far as it is known. */
export type Span = [earliest: string, latest: string];

/** The days by which a charge finds its rule. */
export interface Timing {
	/** When the charge began that it is, or that it changes. */
	cycle: Span;
	term: Span;
}

/** How many months one seat is charged for, or why that is not known. */
export type Months =
	| { part: number; whole: number; problem?: never }
	| { part?: never; whole?: never; problem: string };

const WHOLE_CYCLES = ['cyclecharge', 'renew'];
const ANY_DAY: Span = ['', '9999'];

function spanOf(days: string[]): Span {
	const sorted = [...days].sort();
	return [sorted[0], sorted[sorted.length - 1]];
}

/** `SubscriptionStartDate` may stay that of the first term, so the end counts too. */
function termStartOf(charge: Charge, cycle: Span): Span {
	const { term: { start, end, months, cycleMonths } = {}, chargeType, from } = charge;
	if (!months) return start ? [start, start] : ['', cycle[1]];
	const byEnd = end && monthsAfter(daysAfter(end, 1), -months);
	if (byEnd) return spanOf([start && start > byEnd ? start : byEnd]);
	if (['new', 'renew'].includes(chargeType) || months === cycleMonths) return cycle;
	if (!start || !from) return [cycle[0] && monthsAfter(cycle[0], 1 - months), cycle[1]];
	const since = monthsBetween(start, from) - Number(from.slice(8) < start.slice(8));
	return spanOf([monthsAfter(start, Math.max(0, since - (since % months)))]);
}

/** Nothing that a line changes began before its subscription, or after the line itself. */
function changedFrom(starts: string[], { from, term }: Charge): Span {
	if (!from) return ANY_DAY;
	const first = term?.start && term.start <= from ? term.start : '';
	const days = starts
		.filter((start) => start <= from)
		.map((start) => (start < first ? first : start));
	return days.length > 0 ? spanOf(days) : [first, from];
}

/** For a line without seats. A refund or a credit within a term is for a cycle that began earlier. */
export function timingOfSum(charge: Charge): Timing {
	const { from, to, term, cost } = charge;
	let cycle: Span = from ? [from, from] : ANY_DAY;
	if (term?.months && cost.sign < 0) {
		const starts = to && term.cycleMonths ? cycleStarts(to, term.cycleMonths, term) : undefined;
		cycle = changedFrom(starts?.own ? [starts.own] : (starts?.possible ?? []), charge);
	}
	return { cycle, term: termStartOf(charge, cycle) };
}

const opens = (charge: SeatCharge): boolean =>
	!isRefund(charge) && natureOf(charge) !== 'seatChange';
const earliest = (charges: SeatCharge[]): SeatCharge[] => {
	const [first] = charges.map(({ from = '' }) => from).sort(byText);
	return charges.filter(({ from }) => from === first);
};

/** The charge that a seat change or a refund changes, where it is on the same invoice. */
function openingOf({ from = '', to }: SeatCharge, ofItem: SeatCharge[]): SeatCharge[] {
	const ofCycle = ofItem.filter((one) => one.to === to && !one.seats.isTrial);
	const charged = ofCycle.filter((one) => opens(one) && (one.from ?? '9999') <= from);
	const cycles = charged.filter((one) => natureOf(one) === 'cycle');
	if (cycles.length > 0 || charged.length === 0) return earliest(cycles);
	// An upgrade opens the cycle only if the subscription had no other seats.
	const movedIn = eventsOf(charged).reduce((sum, { seats }) => sum + seats, 0);
	const refunds = earliest(ofCycle.filter(isRefund));
	const hadOthers = refunds.every(({ seats }) => Math.abs(seats.quantity) > movedIn);
	return hadOthers ? [] : earliest(charged);
}

function wholeCycleOf({ term, seats }: SeatCharge, ofItem: SeatCharge[]): SeatCharge[] {
	const cycles = ofItem.filter(
		(one) =>
			WHOLE_CYCLES.includes(one.chargeType) &&
			!isRefund(one) &&
			one.seats.hasDiscount === seats.hasDiscount &&
			JSON.stringify(one.term) === JSON.stringify(term),
	);
	return earliest(cycles);
}

function periodOf(
	parts: SeatCharge[],
	opening: SeatCharge[],
	ofItem: SeatCharge[],
): Period | string {
	const [{ from, to }] = parts;
	const terms = parts.map(({ term }) => term as Term);
	const months = terms[0].cycleMonths;
	if (!months || terms.some(({ cycleMonths }) => cycleMonths !== months))
		return 'its billing cycle is not known';
	if (!from || !to) return 'it has no period';
	const [term] = terms.sort((one, other) => byText(one.start ?? '9999', other.start ?? '9999'));
	const [first] = opening;
	const others = ofItem.filter((one) => !parts.includes(one));
	const period = { parts, from, to, months, term, wholeCycle: wholeCycleOf(parts[0], others) };
	if (!first) return period;
	return {
		...period,
		knownStart: WHOLE_CYCLES.includes(first.chargeType) ? first.from : undefined,
		refundsFirstDay:
			natureOf(parts[0]) === 'cancellation' &&
			first.from === daysAfter(from, -1) &&
			costOfOneSeat(parts).compare(costOfOneSeat(opening)) === 0,
	};
}

function monthsOf(readings: Reading[], cycleMonths: number): Months {
	const [first] = readings;
	if (!first) return { problem: "its dates contradict Microsoft's own proration" };
	if (readings.some(({ part, whole }) => part * first.whole !== first.part * whole))
		return { problem: "its dates can be read in two ways, and Microsoft's amount does not decide" };
	return { part: cycleMonths * first.part, whole: first.whole };
}

/** For the parts of one SKU. `ofItem` are all of that product's charges in the subscription. */
export function timingOfSeats(
	parts: SeatCharge[],
	ofItem: SeatCharge[],
): Timing & { months: Months } {
	const [first] = parts;
	const opening = opens(first) ? [] : openingOf(first, ofItem);
	const period = periodOf(parts, opening, ofItem);
	const readings = typeof period === 'string' ? [] : readingsOf(period);
	const day = opens(first) ? first.from : opening[0]?.from;
	const cycle = day
		? spanOf([day])
		: changedFrom(
				readings.map(({ start }) => start),
				first,
			);
	return {
		cycle,
		term: termStartOf(first, cycle),
		months: typeof period === 'string' ? { problem: period } : monthsOf(readings, period.months),
	};
}
