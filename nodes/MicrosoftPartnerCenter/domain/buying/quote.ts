import { DateTime } from 'luxon';

import type { ApiClient } from '../../plumbing/api/client';
import { allRows } from '../../plumbing/api/paging';
import { collect } from '../../plumbing/common/inOrder';
import type { Row } from '../../plumbing/common/json';
import { attempt } from '../../plumbing/common/problem';
import { counted } from '../../plumbing/common/text';
import { route } from '../../plumbing/common/urls';
import { asNumber } from '../../plumbing/input/numbers';
import { subscriptionsRequest } from '../reads/subscriptions';
import { monthsOf } from '../subscriptions/schedule';
import { parseSubscription } from '../subscriptions/subscription';
import { productOf, requireNoErrors, sumOf, toCart, type Cart, type CartLine } from './cart';
import { withCartCure } from './cartErrors';
import { cartLineFor, type WantedLine } from './catalogue';

export interface QuoteRequest {
	customerId: string;
	lines: WantedLine[];
	confirmsPartnerOfRecord: boolean;
	resellerId?: string;
}

export function inMoney(amount: number, currency: string | null): string {
	return `${Number(amount.toFixed(2)) === amount ? amount.toFixed(2) : amount} ${currency ?? ''}`.trim();
}

/** What buying the line today means. */
export function whatIsOwed(line: CartLine, currency: string | null, now: number): string {
	const months = monthsOf(line.termDuration);
	const end =
		months &&
		DateTime.fromMillis(now, { zone: 'utc' }).plus({ months }).minus({ days: 1 }).toISODate();
	const cost =
		line.total === null
			? 'a price that Microsoft does not give'
			: `${inMoney(line.total, currency)} before tax`;
	return `${counted(line.quantity, 'seat')} of ${line.offerName}, billed ${line.billingCycle ?? 'as the offer says'}: ${cost} for the whole term. After seven days that is owed until ${end || 'the term ends'}, and the subscription then renews itself.`;
}

async function alreadyOwned(client: ApiClient, { customerId, lines }: Cart): Promise<string[]> {
	const listed = await attempt(
		async () => await collect(allRows(client, subscriptionsRequest(customerId))),
	);
	if (!listed.ok)
		return [
			`It is not known whether the customer has these products already. ${listed.problem.message}`,
		];
	return [...new Map(lines.map((line) => [line.offerId, line])).values()].map(
		({ offerId, offerName }) => {
			const owned = listed.value.filter(
				(one) => productOf(one.offerId) === offerId && !parseSubscription(one).hasEnded,
			);
			const seats = sumOf(owned.map(({ quantity }) => asNumber(quantity) ?? 0));
			return owned.length > 0
				? `The customer has ${counted(seats, 'seat')} of ${offerName} already. This makes a further subscription beside it.`
				: `The customer has no subscription of ${offerName} from you.`;
		},
	);
}

export async function effectsOf(client: ApiClient, cart: Cart): Promise<string[]> {
	if (cart.isOrdered) return ['This cart has been bought already.'];
	const now = client.settings.clock.now();
	return [
		...cart.lines.map((line) => whatIsOwed(line, cart.currency, now)),
		...(cart.isUpperBound
			? ["Microsoft's figures can be read in two ways, and the total is the dearer one."]
			: []),
		...(await alreadyOwned(client, cart)),
	];
}

export async function describeCart(client: ApiClient, cart: Cart): Promise<Row> {
	requireNoErrors(cart);
	const { cartId, customerId, status, total, currency, expiresAt, lines } = cart;
	return {
		cartId,
		customerId,
		status,
		total,
		currency,
		expiresAt,
		lines,
		effects: await effectsOf(client, cart),
	};
}

export async function createCart(client: ApiClient, request: QuoteRequest): Promise<Cart> {
	const { customerId, lines, confirmsPartnerOfRecord, resellerId } = request;
	const participants = resellerId
		? [{ key: 'transaction_reseller', value: resellerId }]
		: undefined;
	const created = await attempt(async () => {
		const lineItems: Row[] = [];
		for (const [id, line] of lines.entries())
			lineItems.push({ id, ...(await cartLineFor(client, customerId, line)), participants });
		return await client.row({
			method: 'POST',
			path: route`/v1/customers/${customerId}/carts`,
			body: { partnerOnRecordAttestationAccepted: confirmsPartnerOfRecord || undefined, lineItems },
			// A second cart buys nothing, and lapses.
			repeatable: true,
		});
	});
	if (!created.ok) throw withCartCure(created.problem);
	return toCart(customerId, created.value);
}
