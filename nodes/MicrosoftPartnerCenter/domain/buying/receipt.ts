import { asRow, asRows, asText, type Row } from '../../plumbing/common/json';
import { Money } from '../../plumbing/common/money';
import { asNumber } from '../../plumbing/input/numbers';
import { guidOf } from '../reads/customers';
import { productOf, totalOf, type Cart, type CartLine } from './cart';
import { problemIn } from './cartErrors';
import { isLineOf, type KnownOrder } from './orders';
import { standingOf } from './orderStatus';
import { inMoney, whatIsOwed } from './quote';

type LineOutcome = 'preview' | 'bought' | 'alreadyBought' | 'notBought' | 'unconfirmed';

/** All that is known of a checkout. */
export interface Purchase {
	cart: Cart;
	/** This item made it. */
	isOwn: boolean;
	/** A fresh reading shows the cart as ordered. */
	isCartOrdered: boolean;
	orders: KnownOrder[];
	orderErrors: Row[];
	now: number;
}

interface Placed extends KnownOrder {
	ordered: Row;
	line?: CartLine;
}

const HALF_A_CENT = 0.005;
const LOOK_IT_UP = 'Order > Get Many lists a new order within 15 minutes.';

export function lineRow(
	cart: Cart,
	line: CartLine,
	outcome: LineOutcome,
	effects: string[],
	more: Row = {},
): Row {
	const { cartId, customerId, currency } = cart;
	return {
		applied: outcome === 'unconfirmed' ? null : outcome === 'bought',
		isPreview: outcome === 'preview',
		outcome,
		orderId: null,
		orderStatus: null,
		subscriptionId: null,
		isPending: false,
		costsMoreThanQuoted: false,
		...line,
		currency,
		cartId,
		customerId,
		...more,
		effects,
	};
}

/** Pairs each line of the orders with the cart's line that it is for, if there is one. */
function place({ cart, orders }: Purchase): Placed[] {
	const open = [...cart.lines];
	return orders.flatMap((known) =>
		asRows(known.order.lineItems).map((ordered) => {
			const index = open.findIndex((line) => isLineOf(line, ordered, known.order));
			return { ...known, ordered, line: index < 0 ? undefined : open.splice(index, 1)[0] };
		}),
	);
}

function excessOver({ currency }: Cart, order: Row, placed: Placed[]): string[] {
	const own = placed.filter((one) => one.order === order);
	const quoted = totalOf(own.map(({ line }) => (line ? line.total : 0)));
	const ofLines = totalOf(
		own.map(({ ordered }) => asNumber(asRow(ordered.pricing).extendedPrice) ?? null),
	);
	const charged = Math.max(asNumber(order.totalPrice) ?? 0, ofLines ?? 0);
	const itsCurrency = asText(order.currencyCode)?.toUpperCase() ?? currency;
	if (quoted === null) return [];
	if (Money.of(charged).minus(quoted).compare(HALF_A_CENT) <= 0 && itsCurrency === currency)
		return [];
	return [
		`The order costs ${inMoney(charged, itsCurrency)}, and its quote was ${inMoney(quoted, currency)}. It can be canceled in Partner Center within seven days.`,
	];
}

function unexpectedLine({ offerId, friendlyName, quantity, termDuration, pricing }: Row): CartLine {
	return {
		offerId: productOf(offerId),
		offerName: asText(friendlyName) ?? productOf(offerId),
		quantity: asNumber(quantity) ?? 0,
		termDuration: asText(termDuration) ?? null,
		billingCycle: null,
		total: asNumber(asRow(pricing).extendedPrice) ?? null,
	};
}

function orderedRow(purchase: Purchase, one: Placed, placed: Placed[]): Row {
	const { cart, isOwn, isCartOrdered, now } = purchase;
	const { order, ordered, isReadBack, line = unexpectedLine(ordered) } = one;
	const subscriptionId = guidOf(ordered.subscriptionId) || null;
	const ids = { orderId: order.id, orderStatus: asText(order.status) ?? null, subscriptionId };
	const { lines, words, isFinal } = standingOf(order);
	if (lines === 'notBought') return lineRow(cart, line, 'notBought', [words], ids);
	const excess = excessOver(cart, order, placed);
	const more = { ...ids, costsMoreThanQuoted: excess.length > 0 };
	if (lines !== 'bought' && !(lines === 'partly' && subscriptionId))
		return lineRow(cart, line, 'unconfirmed', [words, ...excess], more);
	if (!isReadBack && !isCartOrdered) {
		const doubt =
			'Microsoft answered with this order, but it could not be read back. Do not buy it again before you have checked it.';
		return lineRow(cart, line, 'unconfirmed', [doubt, ...excess], more);
	}
	const isPending = !subscriptionId || !isFinal;
	const effects = [
		isOwn
			? `Bought ${whatIsOwed(line, cart.currency, now)}`
			: 'Already bought. Nothing was bought again.',
		...(one.line ? [] : ['The order has this line, though the cart had none like it.']),
		...(isPending ? ['The order is still pending.'] : []),
		...excess,
	];
	return lineRow(cart, line, isOwn ? 'bought' : 'alreadyBought', effects, { ...more, isPending });
}

/** For a line that no known order has. */
function unplacedRow({ cart, isOwn, orders, orderErrors }: Purchase, line: CartLine): Row {
	const group = cart.orderGroups[cart.lines.indexOf(line)];
	const error = orderErrors.find(
		({ orderGroupId }) => String(asNumber(orderGroupId) ?? asText(orderGroupId) ?? group) === group,
	);
	if (error)
		return lineRow(cart, line, 'notBought', [
			`Not bought. ${problemIn('its order', error).summary}`,
		]);
	// A cart shows as ordered also when its order is held or has failed, or one of several has.
	if (isOwn || orders.length > 0 || new Set(cart.orderGroups).size > 1) {
		const doubt = `The cart has ${isOwn ? '' : 'already '}been checked out, and it is not known whether this line was bought. Do not buy it again before you have checked. ${LOOK_IT_UP}`;
		return lineRow(cart, line, 'unconfirmed', [doubt]);
	}
	return lineRow(cart, line, 'alreadyBought', [
		'The cart had been checked out before. Nothing was bought again.',
		`Its order, and how that has ended, is not known. ${LOOK_IT_UP}`,
	]);
}

/** One row for each line of the cart, and for anything else that its orders hold. */
export function receiptOf(purchase: Purchase): Row[] {
	const placed = place(purchase);
	const ofCart = purchase.cart.lines.map((line) => {
		const one = placed.find((candidate) => candidate.line === line);
		return one ? orderedRow(purchase, one, placed) : unplacedRow(purchase, line);
	});
	return [
		...ofCart,
		...placed.filter(({ line }) => !line).map((one) => orderedRow(purchase, one, placed)),
	];
}
