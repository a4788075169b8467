import type { Row } from '../../plumbing/common/json';
import { asRow, asRows, asText, isRow } from '../../plumbing/common/json';
import { Problem } from '../../plumbing/common/problem';
import { parseTimestamp } from '../../plumbing/input/dates';
import { asNumber } from '../../plumbing/input/numbers';
import { offerIdOf } from '../../plumbing/input/offers';

/** A product to price, and what its item knows of its seats. */
export interface Product {
	offerId: unknown;
	termDuration: unknown;
	billingCycle: unknown;
	/** The first day of its next term. */
	date?: unknown;
	quantity?: number;
	spareSeats?: number;
	/** How many seats an event has added, or below zero removed. */
	seatChange?: number;
	/** The last day of the running term to which `quantity` is added. */
	addedUntil?: string;
	extendedTerm?: 'running' | 'coming';
}

function productOf(row: Row): Product {
	const { productId, skuId, catalogItemId, termDuration, billingCycle } = row;
	const offerId =
		row.offerId ??
		catalogItemId ??
		(typeof productId === 'string' && typeof skuId === 'string'
			? offerIdOf({ productId, skuId })
			: undefined);
	if (offerId !== undefined) return { offerId, termDuration, billingCycle };
	throw new Problem(
		"The input item has no 'offerId'",
		"Connect a node that gives subscriptions, prices or carts, or the trigger with 'Include Details'. Or turn off 'Take Product From Input'.",
	);
}

/** For a row of Change Quantity that adds seats now. */
function addedSeatsIn({ when, before, after, termEndsAt }: Row): Partial<Product> {
	const quantity = Number(after) - Number(before);
	const addedUntil = asText(termEndsAt)?.slice(0, 10);
	return when === 'now' && quantity > 0 ? { quantity, addedUntil } : {};
}

/** For a line of a cart, before or after its checkout. */
function orderedIn(line: Row): Product {
	return { ...productOf(line), quantity: asNumber(line.quantity) };
}

/** An input item can be a subscription, a change of its seats, a price, a cart, or an event with its details. */
export function productsIn(item: Row): Product[] {
	if (Array.isArray(item.lines)) return asRows(item.lines).map(orderedIn);
	if (item.cartId !== undefined) return [orderedIn(item)];
	if (!isRow(item.resource)) return [{ ...productOf(item), ...addedSeatsIn(item) }];
	const { before, after } = asRow(asRow(item.auditRecord).quantityChange);
	return [
		{
			...productOf(item.resource),
			seatChange:
				typeof before === 'number' && typeof after === 'number' ? after - before : undefined,
		},
	];
}

/** Undefined for a subscription that ends, and for a customer that could not be read. */
export function nextTermIn(item: Row): Product | undefined {
	const { nextTerm, spareSeats, error, atTermEnd, isInExtendedTerm } = item;
	if (atTermEnd === 'extendedTerm' || atTermEnd === 'mayExtend')
		return {
			...productOf(item),
			quantity: asNumber(item.quantity),
			...(isInExtendedTerm
				? { extendedTerm: 'running' }
				: { extendedTerm: 'coming', date: parseTimestamp(item.termEndsAt)?.plus({ seconds: 1 }) }),
		};
	if (nextTerm === null || error) return undefined;
	if (!isRow(nextTerm))
		throw new Problem(
			"The input item has no 'nextTerm'",
			"Connect Subscription > Get or Get Many, or turn off the option 'Price the Next Term'.",
		);
	const { offerId, termDuration, billingCycle, startsAt, quantity } = nextTerm;
	return {
		offerId,
		termDuration,
		billingCycle,
		date: startsAt,
		quantity: asNumber(quantity),
		spareSeats: asNumber(spareSeats),
	};
}
