import { groupBy } from '../../../plumbing/common/groupBy';
import type { Charge, SeatFacts } from './charge';

/** What a charge type is to a customer. Any other is not known, and only a markup can price it. */
export type Nature = 'cycle' | 'seatChange' | 'cancellation' | 'move';

const NATURES = new Map<string, Nature>([
	['new', 'cycle'],
	['renew', 'cycle'],
	['cyclecharge', 'cycle'],
	['changebillingplan', 'cycle'],
	['extendterm', 'cycle'],
	['addquantity', 'seatChange'],
	['removequantity', 'seatChange'],
	['cancelimmediate', 'cancellation'],
	['cancel', 'cancellation'],
	['convert', 'move'],
	['movequantity', 'move'],
]);

export function natureOf({ chargeType }: Charge): Nature | undefined {
	return NATURES.get(chargeType);
}

export type SeatCharge = Charge & { seats: SeatFacts };

/** So many seats, charged or refunded once or several times. */
export interface SeatEvent {
	/** Below zero for a refund. */
	seats: number;
	/** Microsoft 365 E5 has two, for its telephony and for the rest, and each has all the seats. */
	parts: SeatCharge[];
}

/**
 * A refund has a negative price and a positive quantity. One of a free product shows only by its type:
 * it is canceled, or it is a trial, which seats can only leave.
 */
export function isRefund(charge: SeatCharge): boolean {
	const { quantity, subtotal, effectiveUnitPrice, isTrial } = charge.seats;
	const nature = natureOf(charge);
	return (
		Math.min(quantity, subtotal.sign, effectiveUnitPrice?.sign ?? 0) < 0 ||
		nature === 'cancellation' ||
		(nature === 'move' && isTrial && subtotal.sign === 0)
	);
}

/** Lines of the same seats at different amounts are parts. At the same amount, they are the same done again. */
export function eventsOf(charges: SeatCharge[]): SeatEvent[] {
	const events = [
		...groupBy(charges, (one) => (isRefund(one) ? -1 : 1) * Math.abs(one.seats.quantity)),
	].map(([seats, parts]) => {
		const alike = groupBy(parts, (one) => one.seats.subtotal.toNumber()).values();
		return {
			seats:
				seats *
				Math.max(...[...alike].map((same) => same.reduce((sum, { count }) => sum + count, 0))),
			parts,
		};
	});
	const isFreeChange =
		natureOf(charges[0]) === 'seatChange' &&
		charges.every(({ seats }) => seats.subtotal.sign === 0) &&
		!charges.some(isRefund);
	if (!isFreeChange || events.length !== 2) return events;
	// Nothing is refunded of a free product, so its type says which of the two quantities was the old one.
	const [fewer, more] = events.sort((one, other) => one.seats - other.seats);
	const [old, fresh] = charges[0].chargeType === 'addquantity' ? [fewer, more] : [more, fewer];
	return [{ ...old, seats: -old.seats }, fresh];
}
