import type { ApiClient } from '../../plumbing/api/client';
import { allRows } from '../../plumbing/api/paging';
import { collect } from '../../plumbing/common/inOrder';
import { asRows, asText, type Row } from '../../plumbing/common/json';
import { attempt } from '../../plumbing/common/problem';
import { lettersOf } from '../../plumbing/common/text';
import { asNumber } from '../../plumbing/input/numbers';
import { readUntil } from '../../plumbing/writes/readUntil';
import { getOrder, ordersRequest } from '../reads/orders';
import { monthsOf } from '../subscriptions/schedule';
import { productOf, type Cart, type CartLine } from './cart';
import { standingOf } from './orderStatus';

export interface KnownOrder {
	order: Row;
	/** It has been read from Partner Center, and not only from the checkout's reply. */
	isReadBack: boolean;
}

/** What an order's line does not say is no difference. */
export function isLineOf(line: CartLine, ordered: Row, order: Row): boolean {
	const cycle = lettersOf(ordered.billingCycle ?? order.billingCycle);
	return (
		productOf(ordered.offerId) === line.offerId &&
		asNumber(ordered.quantity) === line.quantity &&
		(!ordered.termDuration || monthsOf(ordered.termDuration) === monthsOf(line.termDuration)) &&
		(!['monthly', 'annual', 'triennial'].includes(cycle) || cycle === line.billingCycle)
	);
}

/** A held order waits for people, and so is not waited for. */
function isSettled(order: Row): boolean {
	const { lines } = standingOf(order);
	if (lines === 'bought')
		return asRows(order.lineItems).every(({ subscriptionId }) => subscriptionId);
	return lines !== 'unknown';
}

/** Reads each order back until it has its subscription ids, or the time is up. */
export async function awaitOrders(
	client: ApiClient,
	{ customerId }: Cart,
	orders: Row[],
	timeLimit: number,
): Promise<KnownOrder[]> {
	return await Promise.all(
		orders.map(async (order) => {
			let known = { order, isReadBack: false };
			async function read(): Promise<Row> {
				known = {
					order: { ...order, ...(await getOrder(client, customerId, asText(order.id) ?? '')) },
					isReadBack: true,
				};
				return known.order;
			}
			await readUntil(client, read, isSettled, timeLimit);
			return known;
		}),
	);
}

/**
 * A cart names no order, and a new order can take 15 minutes to be listed. So this gives those that
 * were made since `since` and hold only the cart's lines, and none where two could be meant.
 */
export async function findOrders(client: ApiClient, cart: Cart, since: number): Promise<Row[]> {
	const listed = await attempt(
		async () => await collect(allRows(client, ordersRequest(cart.customerId))),
	);
	const holds = (order: Row, line: CartLine): boolean =>
		asRows(order.lineItems).some((ordered) => isLineOf(line, ordered, order));
	const fitting = (listed.ok ? listed.value : []).filter(
		(order) =>
			Date.parse(asText(order.creationDate) ?? '') >= since &&
			asRows(order.lineItems).every((ordered) =>
				cart.lines.some((line) => isLineOf(line, ordered, order)),
			),
	);
	const isAmbiguous = cart.lines.some(
		(line) => fitting.filter((order) => holds(order, line)).length > 1,
	);
	return isAmbiguous ? [] : fitting;
}
