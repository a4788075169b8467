import { asText } from '../../plumbing/common/json';
import { byText } from '../../plumbing/common/text';
import type { Subscription } from './subscription';
import { renews } from './subscription';
import { nextTermOf } from './termEnd';

export type SeatUse = {
	assigned: number | null;
	unassigned: number | null;
	spareSeats: number | null;
	renewWith: number | null;
};

/** The tenant's counts for one license, which several subscriptions can give. */
export interface Pool {
	assigned: number;
	unassigned: number;
}

export const UNKNOWN_USE: SeatUse = {
	assigned: null,
	unassigned: null,
	spareSeats: null,
	renewWith: null,
};

/** Only the seats of an active subscription are in the tenant's counts. */
export function hasSeatsInUse({ status, isBilledByUsage, quantity }: Subscription): boolean {
	return status === 'active' && !isBilledByUsage && quantity !== undefined;
}

/** Undefined unless it renews as the same product, which is when its seats can be scheduled. */
function nextSeatsOf(subscription: Subscription): number | undefined {
	return renews(subscription) && !subscription.schedule.changesProduct
		? (nextTermOf(subscription).quantity ?? undefined)
		: undefined;
}

/** Seats that may go count as going, or dropping others could leave people without one. */
function seatsGoing(subscription: Subscription): number {
	const { quantity = 0, atTermEnd } = subscription;
	return atTermEnd === 'extendedTerm'
		? 0
		: Math.max(0, quantity - (nextSeatsOf(subscription) ?? 0));
}

/** A seat of a longer term is the dearer promise. */
function byTermAndEnd(one: Subscription, other: Subscription): number {
	return (
		(other.termMonths ?? 0) - (one.termMonths ?? 0) ||
		Number(one.termEndsAt ?? 0) - Number(other.termEndsAt ?? 0) ||
		byText(asText(one.row.id) ?? '', asText(other.row.id) ?? '')
	);
}

/** Shares a license's unassigned seats out among all the subscriptions that give it, so that none counts twice. */
export function shareSpareSeats(
	subscriptions: Subscription[],
	{ assigned, unassigned }: Pool,
): Map<Subscription, SeatUse> {
	let spare = Math.max(
		0,
		subscriptions.reduce((left, one) => left - seatsGoing(one), unassigned),
	);
	const uses = new Map<Subscription, SeatUse>();
	for (const one of [...subscriptions].sort(byTermAndEnd)) {
		const next = nextSeatsOf(one);
		// Somebody who has scheduled more seats expects to need them.
		const spareSeats =
			next === undefined || next > Number(one.quantity) ? 0 : Math.min(spare, next);
		spare -= spareSeats;
		const renewWith =
			next === undefined ? (one.atTermEnd === 'ends' ? 0 : null) : next - spareSeats;
		uses.set(one, { assigned, unassigned, spareSeats, renewWith });
	}
	return uses;
}
