const { randomUUID } = require('node:crypto');
const { CURRENT_AVAILABILITY, PRODUCTS, plansOf } = require('../catalogue');
const { DAY, subscription } = require('../data');
const { hangUp } = require('../server');
const { RESELLERS } = require('./catalogue');
const { fault, resource } = require('./replies');

const CARTS = '/v1/customers/:customerId/carts';

/** How carts behave where the sources differ or are silent. Tests change `world.buying`. */
const defaultBuying = () => ({
	hasPricing: true,
	isBareOrder: false,
	/** What a repeated checkout gets: the first answer, or 'refused'. */
	repeat: 'replayed',
	provisionedAfter: 300,
	/** An order with a status of its own keeps it, and is never provisioned. */
	orderStatus: undefined,
	/** A real order can take 15 minutes to be listed. */
	listedAfter: 0,
	surcharge: 1,
	/** Errors by order group, and for every line. */
	orderErrors: {},
	lineError: undefined,
});

function priceLine(line, { lineError, hasPricing }) {
	const [productId, skuId, availabilityId] = line.catalogItemId.split(':');
	const product = Object.values(PRODUCTS).find(
		(one) => one.productId === productId && one.skuId === skuId,
	);
	const plan = plansOf(product).find(
		(one) =>
			one.term === line.termDuration && one.plan.toLowerCase() === line.billingCycle.toLowerCase(),
	);
	const reseller = line.participants?.[0].value;
	const error =
		lineError ??
		(availabilityId !== CURRENT_AVAILABILITY && {
			errorCode: 10001,
			errorDescription: 'The item is not valid.',
		});
	const unknownReseller = reseller && !RESELLERS.some(({ mpnId }) => mpnId === reseller);
	const price = plan.cents / plan.bills / 100;
	return {
		...line,
		currencyCode: 'USD',
		// An order has one billing cycle.
		orderGroup: String(['monthly', 'annual', 'triennial'].indexOf(line.billingCycle.toLowerCase())),
		...(hasPricing && {
			pricing: { listPrice: price, price, extendedPrice: (plan.cents * line.quantity) / 100 },
		}),
		...(unknownReseller && {
			error: { errorCode: 10004, errorDescription: 'The reseller is not valid.' },
		}),
		...(error && { error }),
	};
}

function cartRoutes(world) {
	function create({ customer, body }) {
		const sent = JSON.parse(body);
		if (sent.partnerOnRecordAttestationAccepted !== true)
			return fault(400, 900206, 'The attestation is missing.');
		const cart = {
			id: randomUUID(),
			status: 'Active',
			expirationTimestamp: new Date(Date.now() + 7 * DAY).toISOString(),
			lineItems: sent.lineItems.map((line) => priceLine(line, world.buying)),
		};
		world.data.carts.push({ customer, cart, orders: [] });
		return { status: 201, json: resource('Cart', cart) };
	}

	function provision(order, customer) {
		order.status = 'completed';
		for (const line of order.lineItems) {
			const { offerId, friendlyName: offerName, quantity, termDuration } = line;
			const made = subscription(randomUUID(), {
				offerId,
				offerName,
				quantity,
				termDuration,
				orderId: order.id,
			});
			customer.subscriptions.push(made);
			line.subscriptionId = made.id.toLowerCase();
		}
	}

	function placeOrder({ customer, cart, orders }, group) {
		const lines = cart.lineItems.filter(({ orderGroup }) => orderGroup === group);
		const cents = lines.reduce((sum, { pricing }) => sum + 100 * (pricing?.extendedPrice ?? 99), 0);
		const order = {
			id: randomUUID().slice(-12),
			referenceCustomerId: customer.id,
			billingCycle: lines[0].billingCycle,
			currencyCode: 'USD',
			creationDate: new Date().toISOString(),
			status: world.buying.orderStatus ?? 'pending',
			totalPrice: Math.round(cents * world.buying.surcharge) / 100,
			lineItems: lines.map(
				({ catalogItemId: offerId, friendlyName, quantity, termDuration }, lineItemNumber) => ({
					lineItemNumber,
					offerId,
					friendlyName,
					quantity,
					termDuration,
				}),
			),
		};
		orders.push({ group, order });
		world.data.orders.push(order);
		if (world.buying.orderStatus) return;
		setTimeout(() => provision(order, customer), world.buying.provisionedAfter).unref();
	}

	/** A repeat replays what has succeeded, and tries again what has failed. */
	function order(held) {
		const { cart, orders } = held;
		const { orderErrors, isBareOrder, repeat } = world.buying;
		if (cart.lineItems.some(({ error }) => error))
			return fault(400, 800009, 'The cart has errors.');
		if (cart.status === 'Ordered' && repeat === 'refused')
			return fault(400, 800065, 'The cart was submitted.');
		const open = [...new Set(cart.lineItems.map(({ orderGroup }) => orderGroup))].filter(
			(group) => !orders.some((one) => one.group === group),
		);
		for (const group of open) if (!orderErrors[group]) placeOrder(held, group);
		if (orders.length > 0) cart.status = 'Ordered';
		const errors = open.flatMap((group) =>
			orderErrors[group] ? { orderGroupId: group, ...orderErrors[group] } : [],
		);
		const placed = orders.map((one) => one.order);
		const json = isBareOrder
			? placed[0]
			: { orders: placed, ...(errors.length > 0 && { orderErrors: errors }) };
		return { status: 201, json: structuredClone(json) };
	}

	function checkout(held) {
		const quirk = (world.quirksOf.get(held.cart.id) ?? world.writeQuirks).shift();
		if (quirk === 'requestLost') return hangUp;
		if (quirk === 'conflict') return fault(409, 800064, 'The cart is being processed.');
		const reply = order(held);
		if (quirk === 'timedOutButMade') return { status: 504 };
		return quirk === 'replyLost' ? hangUp : reply;
	}

	const ofCart =
		(reply) =>
		({ customer, params }) => {
			const held = world.data.carts.find(
				(one) => one.cart.id === params.cartId && one.customer === customer,
			);
			return held ? reply(held) : fault(404, 800008, 'The cart was not found.');
		};

	return [
		[`POST ${CARTS}`, create],
		[`GET ${CARTS}/:cartId`, ofCart(({ cart }) => ({ json: resource('Cart', cart) }))],
		[`POST ${CARTS}/:cartId/checkout`, ofCart(checkout)],
	];
}

module.exports = { cartRoutes, defaultBuying };
