import type { ApiClient } from '../api/client';
import { markOf } from '../api/tenant';
import { BoundedMap } from '../common/boundedMap';
import type { Row } from '../common/json';
import { KeyedMutex } from '../common/mutex';
import { attempt, unwrap } from '../common/problem';
import { MINUTE } from '../common/time';
import { checkCaps, type Caps } from './caps';
import { readCart, requireNoErrors, type Cart, type CartIds } from './cart';
import { awaitOrders, findOrders } from './orders';
import { effectsOf } from './quote';
import { lineRow, receiptOf } from './receipt';
import { NO_ANSWER, submit, type Answer } from './submit';

const REMEMBERED_CARTS = 5000;
const CLOCK_SKEW = MINUTE;

const mutex = new KeyedMutex();
/** The carts that this process has bought. Their status may lag, and a cart names no order. */
const boughtCarts = new BoundedMap<string, Bought>(REMEMBERED_CARTS);

interface Bought {
	cart: Cart;
	answer: Answer;
	journal?: Journal;
}

/** What an earlier try of the same item has done, for n8n's Retry On Fail. */
export interface Journal {
	/** When it first sent a checkout that may have arrived. */
	triedAt?: number;
}

export interface CheckoutRequest extends CartIds {
	caps: Caps;
	/** How long to wait for the subscription ids. */
	timeLimit: number;
}

function keyOf({ settings }: ApiClient, { customerId, cartId }: CartIds): string {
	return `${markOf(settings.tenant)} ${customerId} ${cartId}`;
}

function requireBuyable(cart: Cart, { caps }: CheckoutRequest, now: number): void {
	requireNoErrors(cart);
	unwrap(checkCaps(cart, caps, now));
}

/** A cart that shows as ordered is never sent again: a repeat could retry a part that had failed. */
async function buyOnce(
	client: ApiClient,
	request: CheckoutRequest,
	journal: Journal,
): Promise<Bought> {
	const cart = await readCart(client, request);
	const answer = NO_ANSWER;
	if (cart.isOrdered) return { cart, answer, journal: journal.triedAt ? journal : undefined };

	const now = client.settings.clock.now();
	requireBuyable(cart, request, now);
	const submission = await submit(client, cart, journal.triedAt !== undefined);
	if (submission.state === 'alreadyBought') return { cart, answer };
	if (submission.state !== 'refused') journal.triedAt ??= now;
	if (submission.state !== 'bought') throw submission.problem;
	return { cart, answer: submission.answer, journal };
}

async function describe(
	client: ApiClient,
	bought: Bought,
	isOwn: boolean,
	timeLimit: number,
): Promise<Row[]> {
	const { cart, answer, journal } = bought;
	const isAnswered = answer.orders.length > 0;
	const since = journal?.triedAt && journal.triedAt - CLOCK_SKEW;
	const found = !isAnswered && since ? await findOrders(client, cart, since) : answer.orders;
	const orders = await awaitOrders(client, cart, found, timeLimit);
	const fresh = orders.every(({ isReadBack }) => isReadBack)
		? undefined
		: await attempt(async () => await readCart(client, cart));
	const isCartOrdered = !isAnswered || (fresh?.ok === true && fresh.value.isOrdered);
	const now = client.settings.clock.now();
	return receiptOf({ cart, isOwn, isCartOrdered, orders, orderErrors: answer.orderErrors, now });
}

export async function previewCheckout(
	client: ApiClient,
	request: CheckoutRequest,
	note: string,
): Promise<Row[]> {
	const cart = await readCart(client, request);
	if (cart.isOrdered) {
		const bought = boughtCarts.get(keyOf(client, request)) ?? { cart, answer: NO_ANSWER };
		return await describe(client, bought, false, 0);
	}
	requireBuyable(cart, request, client.settings.clock.now());
	const effects = [note, ...(await effectsOf(client, cart))];
	return cart.lines.map((line) => lineRow(cart, line, 'preview', effects));
}

/** Once the cart is bought, nothing here fails: an error would invite buying again. */
export async function checkOut(
	client: ApiClient,
	request: CheckoutRequest,
	journal: Journal = {},
): Promise<Row[]> {
	const key = keyOf(client, request);
	const bought = await mutex.runExclusive(key, async () => {
		const known = boughtCarts.get(key) ?? (await buyOnce(client, request, journal));
		boughtCarts.set(key, known);
		return known;
	});
	return await describe(client, bought, bought.journal === journal, request.timeLimit);
}
