import { Money, smallestUnitOf } from '../../../plumbing/common/money';
import type { SeatFacts } from './charge';
import { natureOf, type SeatCharge } from './seatEvents';

/** Whether Microsoft's amount is that of so many parts of a cycle. */
export type AmountTest = (share: { part: number; whole: number }) => boolean;

/** A new list price lies within this share of the one that is charged. */
const LIST_PRICE_CHANGE = 0.5;

/** Microsoft cuts each amount off at the cent. */
function cutOff(currency: string, amounts: number): Money {
	return smallestUnitOf(currency).times(1.01).times(amounts);
}

/** Of the parts of one SKU. */
export function costOfOneSeat(parts: SeatCharge[]): Money {
	const costs = parts.map(({ seats }) => seats.subtotal.over(seats.quantity || 1).size);
	return Money.sum([...new Map(costs.map((cost) => [cost.toNumber(), cost])).values()]);
}

/** `cents` is how many cut-offs there can be in the amount of one seat. */
function costsShareOf(parts: SeatCharge[], wholeCosts: Money[], cents: number): AmountTest {
	const [cost, tolerance] = [costOfOneSeat(parts), cutOff(parts[0].currency, cents * parts.length)];
	return ({ part, whole }) =>
		wholeCosts.some((one) => cost.minus(one.times(part).over(whole)).size.compare(tolerance) <= 0);
}

/** A promotion lowers the price by any amount. Whether each part of a SKU has the whole unit price is not known. */
function agreesWithList(parts: SeatFacts[], slack: number): AmountTest {
	const charged = parts.flatMap(({ effectiveUnitPrice }) => effectiveUnitPrice?.size ?? []);
	return ({ part, whole }) => {
		function fits({ unitPrice, hasDiscount, pricingCurrency }: SeatFacts, price: Money): boolean {
			if (!unitPrice) return false;
			const expected = unitPrice.size.times(part).over(whole);
			const excess = price.minus(expected);
			const tolerance = cutOff(pricingCurrency, parts.length).plus(expected.times(slack));
			return (hasDiscount ? excess : excess.size).compare(tolerance) <= 0;
		}
		return (
			charged.length === parts.length &&
			(parts.every((one, index) => fits(one, charged[index])) ||
				parts.every((one) => fits(one, Money.sum(charged))))
		);
	};
}

/**
 * The surest first. What a whole cycle of the same term costs on this invoice is surer than `UnitPrice`,
 * which is before any promotion, and can be a new list price from the day after a purchase on.
 */
export function amountTests(parts: SeatCharge[], wholeCycle: SeatCharge[]): AmountTest[] {
	const [[first], seats] = [parts, parts.map((part) => part.seats)];
	const perSeat = ([{ seats }]: SeatCharge[]): number => 1 / Math.abs(seats.quantity || 1);
	const tests: AmountTest[] = [];
	if (wholeCycle.length > 0) {
		const paid = [costOfOneSeat(wholeCycle)];
		tests.push(
			costsShareOf(parts, paid, perSeat(parts) + perSeat(wholeCycle)),
			costsShareOf(parts, paid, 1 + perSeat(wholeCycle)),
		);
	} else if (seats.every((one) => !one.hasDiscount && one.pricingCurrency === first.currency)) {
		const listed = seats.flatMap(({ unitPrice }) => unitPrice?.size ?? []);
		tests.push(costsShareOf(parts, [...listed, Money.sum(listed)], perSeat(parts)));
	}
	const isMidTerm = natureOf(first) !== 'cycle' && first.term?.start !== undefined;
	if (!isMidTerm || natureOf(first) === 'cancellation') tests.push(agreesWithList(seats, 0));
	if (isMidTerm) tests.push(agreesWithList(seats, LIST_PRICE_CHANGE));
	return tests;
}
