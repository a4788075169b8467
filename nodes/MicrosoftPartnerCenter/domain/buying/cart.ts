import type { ApiClient } from '../../plumbing/api/client';
import { asRow, asRows, asText, isRow, type Row } from '../../plumbing/common/json';
import { Money } from '../../plumbing/common/money';
import { attempt, Problem } from '../../plumbing/common/problem';
import { lettersOf } from '../../plumbing/common/text';
import { route } from '../../plumbing/common/urls';
import { fieldOf } from '../../plumbing/common/verbatimJson';
import { parseTimestamp } from '../../plumbing/input/dates';
import { asNumber } from '../../plumbing/input/numbers';
import { monthsOf, monthsOfCycle } from '../subscriptions/schedule';
import { problemIn, withCartCure } from './cartErrors';

export interface CartIds {
	customerId: string;
	cartId: string;
}

export type CartLine = {
	offerId: string;
	offerName: string;
	quantity: number;
	termDuration: string | null;
	billingCycle: string | null;
	/** For the whole term and all seats, before tax. */
	total: number | null;
};

export interface Cart extends CartIds {
	isOrdered: boolean;
	status: string | null;
	expiresAt: string | null;
	currency: string | null;
	total: number | null;
	lines: CartLine[];
	/** Of each line. Each group becomes an order of its own. */
	orderGroups: string[];
	/** A line's total is the dearer of two readings of Microsoft's figures. */
	isUpperBound: boolean;
	errors: Problem[];
}

export function sumOf(amounts: number[]): number {
	return Money.sum(amounts).toNumber();
}

/** Null unless every part is known. */
export function totalOf(amounts: Array<number | null>): number | null {
	return amounts.includes(null) ? null : sumOf(amounts as number[]);
}

/**
 * In Microsoft's one priced cart, `price` is for one bill and `extendedPrice` for the term. Its SDK
 * has `extendedPrice` as price times quantity. Where they disagree, the dearer reading counts.
 */
function lineTotal(line: Row, quantity: number): { total: number | null; isUpperBound: boolean } {
	const [extended, price = 0] = [asRow(line.pricing).extendedPrice, asRow(line.pricing).price].map(
		asNumber,
	);
	if (extended === undefined || extended < 0) return { total: null, isUpperBound: false };
	const months = monthsOf(line.termDuration) ?? 1;
	const bills = Math.max(1, months / (monthsOfCycle(line.billingCycle) ?? months));
	// A price is rounded to a cent for each seat and bill.
	const forAll = (each: Money): Money => each.times(quantity).times(bills);
	const isUpperBound = forAll(Money.of(price).minus(0.01)).compare(extended) > 0;
	return { total: isUpperBound ? forAll(Money.of(price)).toNumber() : extended, isUpperBound };
}

/** An offer's id without the availability. */
export function productOf(offerId: unknown): string {
	return (asText(offerId) ?? '').toUpperCase().split(':').slice(0, 2).join(':');
}

function unreadable(why: string): Problem {
	return new Problem(`The cart cannot be used: ${why}`, 'Make a new quote with Cart > Create.');
}

function readLine(line: Row): { line: CartLine; isUpperBound: boolean } {
	const offerId = productOf(line.catalogItemId);
	const quantity = asNumber(line.quantity) ?? 0;
	if (!offerId || quantity < 1) throw unreadable('a line has no product or no quantity');
	const { total, isUpperBound } = lineTotal(line, quantity);
	const offerName = asText(line.friendlyName) ?? offerId;
	const termDuration = asText(line.termDuration) ?? null;
	const billingCycle = lettersOf(line.billingCycle) || null;
	return {
		line: { offerId, offerName, quantity, termDuration, billingCycle, total },
		isUpperBound,
	};
}

/** A cart that was made elsewhere can nest lines under a line. They are bought with it. */
function withAddOns(lines: Row[]): Row[] {
	return lines.flatMap((line) => {
		const addOns = [fieldOf(line, 'addonItems')].flat().filter(isRow);
		return [
			line,
			...withAddOns(addOns.map((addOn) => ({ orderGroup: line.orderGroup, ...addOn }))),
		];
	});
}

export function toCart(customerId: string, reply: Row): Cart {
	const [cartId, items] = [asText(reply.id), withAddOns(asRows(reply.lineItems))];
	if (!cartId || items.length === 0) throw unreadable('it has no ID or no lines');
	const errors = items.flatMap((item, index) =>
		isRow(item.error)
			? problemIn(
					`line ${index + 1} (${asText(item.friendlyName) ?? productOf(item.catalogItemId)})`,
					item.error,
				)
			: [],
	);
	const read = items.map(readLine);
	const currencies = new Set(
		items.flatMap(({ currencyCode }) => asText(currencyCode)?.toUpperCase() ?? []),
	);
	if (currencies.size > 1) throw unreadable('its lines are in several currencies');
	return {
		customerId,
		cartId: cartId.toLowerCase(),
		isOrdered: lettersOf(reply.status) === 'ordered',
		status: asText(reply.status) ?? null,
		expiresAt: parseTimestamp(reply.expirationTimestamp)?.toISO() ?? null,
		currency: [...currencies][0] ?? null,
		total: totalOf(read.map(({ line }) => line.total)),
		lines: read.map(({ line }) => line),
		orderGroups: items.map(({ orderGroup }) =>
			(asNumber(orderGroup) ?? asText(orderGroup) ?? 0).toString(),
		),
		isUpperBound: read.some(({ isUpperBound }) => isUpperBound),
		errors,
	};
}

export function cartPath({ customerId, cartId }: CartIds): string {
	return route`/v1/customers/${customerId}/carts/${cartId}`;
}

export async function readCart(client: ApiClient, ids: CartIds): Promise<Cart> {
	const read = await attempt(async () => await client.row({ path: cartPath(ids) }));
	if (!read.ok) throw withCartCure(read.problem);
	return toCart(ids.customerId, read.value);
}

/** A bad line still gives a cart. */
export function requireNoErrors({ errors }: Cart): void {
	if (errors.length === 0) return;
	const distinct = (texts: string[]): string[] => [...new Set(texts)];
	throw new Problem(
		errors.map(({ message }) => message.replace(/\.$/, '')).join('. '),
		distinct(errors.map(({ cure }) => cure)).join(' '),
		errors[0].facts,
	);
}
