import { asText } from '../../plumbing/common/json';
import { byText } from '../../plumbing/common/text';
import type { Subscription } from './facts';
import { renews } from './subscription';
import { nextTermOf } from './termEnd';

export type SeatUse = Record<
	'assigned' | 'unassigned' | 'otherSeats' | 'spareSeats' | 'shortSeats' | 'renewWith',
	number | null
>;

/** One license in a customer's tenant. Its counts include trials and other sellers' seats. */
export interface Pool {
	/** All of ours that give the license. */
	subscriptions: Subscription[];
	assigned: number;
	unassigned: number;
	bought: number;
}

/** What the end of its term does to a paid subscription's seats. */
interface Term {
	subscription: Subscription;
	today: number;
	/** Seats that may go count as going, or dropping others could leave people without one. */
	afterwards: number;
	/** It renews as the same product, which is when its seats can be scheduled. */
	canSchedule: boolean;
}

export const UNKNOWN_USE: SeatUse = {
	assigned: null,
	unassigned: null,
	otherSeats: null,
	spareSeats: null,
	shortSeats: null,
	renewWith: null,
};

const sum = (counts: number[]): number => counts.reduce((total, count) => total + count, 0);
const endOf = ({ termEndsAt }: Subscription): number => termEndsAt?.toMillis() ?? Infinity;

/** Only the seats of an active subscription are in the tenant's counts. */
export function hasSeatsInUse({ status, isBilledByUsage, quantity }: Subscription): boolean {
	return status === 'active' && !isBilledByUsage && quantity !== undefined;
}

function termOf(subscription: Subscription): Term {
	const { quantity: today = 0, atTermEnd, schedule } = subscription;
	const canSchedule = renews(subscription) && !schedule.changesProduct;
	const unscheduled = atTermEnd === 'extendedTerm' ? today : 0;
	const afterwards = canSchedule ? (nextTermOf(subscription).quantity ?? 0) : unscheduled;
	return { subscription, today, afterwards, canSchedule };
}

/** Of two that end together, the longer term is the dearer promise. */
function byEnd(one: Subscription, other: Subscription): number {
	return (
		endOf(one) - endOf(other) ||
		(other.termMonths ?? 0) - (one.termMonths ?? 0) ||
		byText(asText(one.row.id) ?? '', asText(other.row.id) ?? '')
	);
}

function paidTermsOf({ subscriptions }: Pool): Term[] {
	return subscriptions
		.filter(({ isTrial }) => !isTrial)
		.sort(byEnd)
		.map(termOf);
}

/** How many of our seats could go, with one left for everybody whatever happens to seats that are not ours. */
export function spareSeatsIn(pool: Pool): number {
	const lasting = paidTermsOf(pool).map(({ today, afterwards }) => Math.min(today, afterwards));
	return Math.max(0, sum(lasting) - pool.assigned);
}

function shareSpareSeats(terms: Term[], spare: number): Map<Term, number> {
	const shares = new Map<Term, number>();
	// Somebody who has scheduled more seats expects to need them.
	for (const term of terms.filter((one) => one.canSchedule && one.afterwards <= one.today))
		shares.set(term, Math.min(term.afterwards, spare - sum([...shares.values()])));
	return shares;
}

/** Goes from one term's end to the next, and keeps as many of the seats that go as people need. */
function shareShortSeats(terms: Term[], covered: number): Map<Term, number> {
	const shares = new Map<Term, number>();
	const seatsOf = (term: Term): number => term.afterwards + (shares.get(term) ?? 0);
	for (const { subscription } of terms) {
		const ended = terms.filter((term) => endOf(term.subscription) <= endOf(subscription));
		const lacking = (): number =>
			covered - sum(terms.map((term) => (ended.includes(term) ? seatsOf(term) : term.today)));
		// Taking back a reduction is simpler than keeping a subscription that was meant to end.
		for (const term of ended.toSorted((one, other) => +other.canSchedule - +one.canSchedule)) {
			const kept = Math.min(lacking(), term.today - seatsOf(term));
			if (kept > 0) shares.set(term, (shares.get(term) ?? 0) + kept);
		}
	}
	return shares;
}

/** Shares a license's spare and lacking seats out among our subscriptions, so that none counts twice. */
export function seatUseIn(pool: Pool, keepSpare = 0): Map<Subscription, SeatUse> {
	const { subscriptions, assigned, unassigned, bought } = pool;
	const terms = paidTermsOf(pool);
	const ours = sum(terms.map(({ today }) => today));
	const counts = { assigned, unassigned, otherSeats: Math.max(0, bought - ours) };
	const spare = shareSpareSeats(terms, Math.max(0, spareSeatsIn(pool) - keepSpare));
	const short = shareShortSeats(terms, Math.min(assigned, ours));

	function useOf(subscription: Subscription): SeatUse {
		const { atTermEnd } = subscription;
		const term = terms.find((one) => one.subscription === subscription);
		if (!term)
			return {
				...counts,
				spareSeats: 0,
				shortSeats: 0,
				renewWith: atTermEnd === 'ends' ? 0 : null,
			};
		const [spareSeats, shortSeats] = [spare.get(term) ?? 0, short.get(term) ?? 0];
		if (term.canSchedule || atTermEnd === 'ends')
			return {
				...counts,
				spareSeats,
				shortSeats,
				renewWith: term.afterwards - spareSeats + shortSeats,
			};
		// It may go on, or its people may move to another product, so a loss is not known.
		return { ...counts, spareSeats, shortSeats: shortSeats > 0 ? null : 0, renewWith: null };
	}
	return new Map(subscriptions.map((one) => [one, useOf(one)]));
}
