import { quote } from '../../../plumbing/common/problem';
import { DecimalSum } from '../decimalSum';
import { Fraction } from '../fraction';
import type { Charge } from './charge';
import type { Price } from './priceRules';
import { monthsCharged } from './proration';
import type { SeatCharge } from './seatEvents';
import { eventsOf, isRefund, natureOf } from './seatEvents';

/** An exact price, or why there is none. */
export type Priced = Fraction | string;

export function costOf(charges: Charge[]): number {
	return DecimalSum.of(charges.map(({ cost }) => cost)).toNumber();
}

export function sumOfPriced(prices: Priced[]): Priced {
	const [problem] = prices.filter((price) => typeof price === 'string').sort();
	return problem ?? Fraction.sum(prices as Fraction[]);
}

function byPercent(charge: Charge, { by, percent }: Price & { percent: number }): Priced {
	const cost = Fraction.of(charge.cost.toNumber());
	if (by === 'margin') return cost.times(100).over(Fraction.of(100).plus(-percent));
	// Retail is the cost over 0.85, and not the cost plus 15%.
	const credit = by === 'retailMarkup' ? charge.earnedCredit : 0;
	if (credit === null) return 'its partner earned credit cannot be read';
	return cost.times(Fraction.of(100).plus(percent)).over(Fraction.of(100).plus(-credit));
}

function bySeat(charges: SeatCharge[], amount: number): Priced {
	const [first] = charges;
	if (first.seats.isTrial && costOf(charges) === 0) return Fraction.of(0);
	if (!natureOf(first)) return `its charge type ${quote(first.chargeType)} is not known`;
	if (natureOf(first) === 'move' && costOf(charges) === 0 && !isRefund(first))
		return 'it is free, and does not show whether seats come or go';
	return sumOfPriced(
		eventsOf(charges).map(({ seats, parts }) => {
			const months = monthsCharged(parts);
			return typeof months === 'string' ? months : months.times(seats).times(amount);
		}),
	);
}

/** The price of charges that have one rule, and make one line of a bill or a part of one. */
export function priceOf(charges: Charge[], price: Price): Priced {
	if (price.by !== 'monthlyPrice')
		return sumOfPriced(charges.map((charge) => byPercent(charge, price)));
	const [{ currency, seats }] = charges;
	if (!seats) return 'its rule has a monthly price, and it has no seats';
	if (price.currencies && !price.currencies.includes(currency))
		return `its rule's price is not in ${currency}`;
	return bySeat(charges as SeatCharge[], price.amount);
}
