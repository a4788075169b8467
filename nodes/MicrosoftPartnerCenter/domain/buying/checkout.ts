import type { ApiClient, ApiReply } from '../../plumbing/api/client';
import { markOf } from '../../plumbing/api/tenant';
import { asRow, asRows, lowerKeys, parseJson, type Row } from '../../plumbing/common/json';
import { attempt, type Problem, unwrap } from '../../plumbing/common/problem';
import { MINUTE, SECOND } from '../../plumbing/common/time';
import { inDoubt } from '../../plumbing/writes/wording';
import type { Answer, PlannedWrite, Made } from '../../plumbing/writes/write';
import type { Writing } from '../../plumbing/writes/writer';
import { checkCaps, type Caps } from './caps';
import { cartPath, readCart, requireNoErrors, type Cart, type CartIds } from './cart';
import { isInProgress, isSubmitted, problemIn, withCartCure } from './cartErrors';
import { awaitOrders, findOrders } from './orders';
import { effectsOf } from './quote';
import { lineRow, receiptOf } from './receipt';

const CLOCK_SKEW = MINUTE;
const DOUBT = {
	message: 'Partner Center has not confirmed the checkout',
	cure: 'Check out this same cart again in a few minutes, which cannot buy it twice. Do not make a new cart.',
};

export interface CheckoutRequest extends CartIds {
	caps: Caps;
	/** How long to wait for the subscription ids. */
	timeLimit: number;
}

/** A cart names no order, so only a checkout's reply has them. */
interface CartState {
	cart: Cart;
	orders: Row[];
	orderErrors: Row[];
}

/** With the tenant, because what is remembered of a cart is given without asking Microsoft. */
function subjectOf({ settings }: ApiClient, ids: CartIds): string {
	return `${markOf(settings.tenant)} ${cartPath(ids)}`;
}

/** The reply is a list of orders and errors, or one bare order. */
function ordersIn(reply?: ApiReply): Omit<CartState, 'cart'> {
	const body = asRow(reply && lowerKeys(parseJson(reply.bytes)));
	const orders = body.lineItems ? [body] : asRows(body.orders);
	return { orders: orders.filter(({ id }) => id), orderErrors: asRows(body.orderErrors) };
}

function refusalIn(reply: ApiReply): Problem | undefined {
	const { orders, orderErrors } = ordersIn(reply);
	return orders.length === 0 && orderErrors.length > 0
		? problemIn('the order', orderErrors[0])
		: undefined;
}

function requireBuyable(client: ApiClient, cart: Cart, { caps }: CheckoutRequest): void {
	requireNoErrors(cart);
	unwrap(checkCaps(cart, caps, client.settings.clock.now()));
}

function checkoutOf(cart: Cart): PlannedWrite<CartState> {
	return {
		request: { method: 'POST', path: `${cartPath(cart)}/checkout` },
		isShownBy: (now) => now.orders.length > 0 || now.cart.isOrdered,
		maySendAgain: (now) => JSON.stringify(now.cart) === JSON.stringify(cart),
		doubt: () => DOUBT,
		// A checkout that is in progress is somebody else's, and may well succeed.
		refusal: (problem) => (isInProgress(problem) ? inDoubt(DOUBT, problem) : withCartCure(problem)),
		refusalIn,
		isNotNow: (problem) => isInProgress(problem) || isSubmitted(problem),
		pause: 5 * SECOND,
		patience: MINUTE,
	};
}

async function describe(
	client: ApiClient,
	{ cart, orderErrors, ...state }: CartState,
	{ isOwn, sentAt, timeLimit }: { isOwn: boolean; sentAt?: number; timeLimit: number },
): Promise<Row[]> {
	const mustFind = state.orders.length === 0 && sentAt !== undefined;
	const found = mustFind ? await findOrders(client, cart, sentAt - CLOCK_SKEW) : state.orders;
	const orders = await awaitOrders(client, cart, found, timeLimit);
	const fresh =
		cart.isOrdered || orders.every(({ isReadBack }) => isReadBack)
			? undefined
			: await attempt(async () => await readCart(client, cart));
	const isCartOrdered = fresh?.ok ? fresh.value.isOrdered : cart.isOrdered;
	const now = client.settings.clock.now();
	return receiptOf({ cart, isOwn, isCartOrdered, orders, orderErrors, now });
}

/** A cart's status can lag, so what this process has bought counts first. */
function boughtHere({ client, writer }: Writing, ids: CartIds): Made<CartState> | undefined {
	return writer.lastMade(client, subjectOf(client, ids));
}

export async function previewCheckout(
	writing: Writing,
	request: CheckoutRequest,
	note: string,
): Promise<Row[]> {
	const { client } = writing;
	const bought = boughtHere(writing, request);
	const state = bought?.after ?? { cart: await readCart(client, request), ...ordersIn() };
	if (bought || state.cart.isOrdered)
		return await describe(client, state, { isOwn: false, sentAt: bought?.sentAt, timeLimit: 0 });
	const { cart } = state;
	requireBuyable(client, cart, request);
	const effects = [note, ...(await effectsOf(client, cart))];
	return cart.lines.map((line) => lineRow(cart, line, 'preview', effects));
}

/** Once the cart is bought, nothing here fails: an error would invite buying again. */
export async function checkOut(writing: Writing, request: CheckoutRequest): Promise<Row[]> {
	const { client, writer } = writing;
	let cart: Cart | undefined;
	async function read({ reply, refusal }: Answer): Promise<CartState> {
		const answered = ordersIn(reply);
		if (cart && answered.orders.length > 0) return { cart, ...answered };
		if (cart && refusal && isSubmitted(refusal))
			return { cart: { ...cart, isOrdered: true }, ...answered };
		const bought = boughtHere(writing, request);
		if (bought) return bought.after;
		cart = await readCart(client, request);
		return { cart, ...answered };
	}
	const { applied, after } = await writer.write({
		client,
		subject: subjectOf(client, request),
		wanted: 'checkout',
		outlastsRun: true,
		read,
		plan(state) {
			const checkout = checkoutOf(state.cart);
			// An ordered cart is never sent again: a repeat could retry a part that had failed.
			if (checkout.isShownBy(state)) return undefined;
			requireBuyable(client, state.cart, request);
			return checkout;
		},
	});
	const sentAt = boughtHere(writing, request)?.sentAt;
	return await describe(client, after, { isOwn: applied, sentAt, timeLimit: request.timeLimit });
}
