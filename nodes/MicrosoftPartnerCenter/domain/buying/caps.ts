import { failure, quote, success, type Result } from '../../plumbing/common/problem';
import { counted, lettersOf } from '../../plumbing/common/text';
import { sumOf, type Cart } from './cart';
import { inMoney } from './quote';

export interface Caps {
	/** In the cart's currency. */
	maxTotal: number;
	maxSeats: number;
	/** What an approver has seen. */
	expectedTotal?: number;
	allowUnknownPrice: boolean;
}

/** Checkout takes no limit, so this is all that stands between a cart and an order. */
export function checkCaps(cart: Cart, caps: Caps, now: number): Result<void> {
	const { status, expiresAt, lines, currency, total } = cart;
	const anew = 'Make a new quote with Cart > Create.';
	if (lettersOf(status) !== 'active')
		return failure(`The cart's status is ${quote(status ?? 'missing')}`, anew);
	if (expiresAt && Date.parse(expiresAt) <= now)
		return failure(`The cart expired at ${expiresAt}`, anew);
	const seats = sumOf(lines.map(({ quantity }) => quantity));
	if (seats > caps.maxSeats) {
		return failure(
			`The cart has ${counted(seats, 'seat')}, and 'Max Seats' allows ${caps.maxSeats}`,
			"If that is intended, raise 'Max Seats' (maxSeats) in the node.",
		);
	}
	if (caps.expectedTotal !== undefined && total !== caps.expectedTotal) {
		const today = total === null ? 'has no price' : `comes to ${inMoney(total, currency)}`;
		return failure(
			`The price has changed since the quote of ${caps.expectedTotal}: the cart ${today}`,
			anew,
		);
	}
	const known = sumOf(lines.map((line) => line.total ?? 0));
	if (known > caps.maxTotal) {
		return failure(
			`The cart comes to ${total === null ? 'at least ' : ''}${inMoney(known, currency)}, and 'Max Total' allows ${caps.maxTotal}`,
			"The total is for the whole term. If it is intended, raise 'Max Total' (maxTotal) in the node.",
		);
	}
	if ((total !== null && currency !== null) || caps.allowUnknownPrice) return success(undefined);
	return failure(
		"Microsoft gives no price for the cart, so 'Max Total' cannot protect you",
		"Look it up with Price > Get. To buy all the same, turn on the option 'Allow Unknown Price' (allowUnknownPrice).",
	);
}
