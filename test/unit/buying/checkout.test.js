const { clientWith, outcomeOf, reply, source } = require('../helpers');

const { toCart } = source('domain/buying/cart');
const { checkOut, previewCheckout } = source('domain/buying/checkout');
const { findOrders, isLineOf } = source('domain/buying/orders');
const { receiptOf } = source('domain/buying/receipt');
const { Ledger } = source('plumbing/writes/ledger');
const { Writer } = source('plumbing/writes/writer');

const NOW = Date.UTC(2026, 11, 20);
const item = (sku, more) => ({
	catalogItemId: `P:${sku}:A`,
	quantity: 2,
	termDuration: 'P1Y',
	billingCycle: 'monthly',
	currencyCode: 'USD',
	pricing: { extendedPrice: 240 },
	...more,
});
const cartOf = (...lineItems) => toCart('c', { id: 'cart', status: 'Active', lineItems });
const ordered = (sku, more) => ({
	offerId: `P:${sku}:B`,
	quantity: 2,
	subscriptionId: `sub-${sku}`,
	...more,
});
const order = (lineItems, more) => ({
	id: 'order',
	status: 'completed',
	creationDate: new Date(NOW).toISOString(),
	lineItems,
	...more,
});
const ONE = cartOf(item(1));
const BOUGHT = expect.stringMatching(/^Bought 2 seats of P:1/);
const [PENDING, ALREADY] = [
	'The order is still pending.',
	'Already bought. Nothing was bought again.',
];

const receipt = (orders, more) =>
	receiptOf({
		cart: ONE,
		isOwn: true,
		isCartOrdered: false,
		orders: orders.map((one) => ({ order: one, isReadBack: more?.isReadBack ?? true })),
		orderErrors: [],
		now: NOW,
		...more,
	});

test.each([
	[{}, {}, true],
	[{ offerId: 'P:2' }, {}, false],
	[{ quantity: 3 }, {}, false],
	[{ termDuration: 'P12M' }, {}, true],
	[{ termDuration: 'P1M' }, {}, false],
	[{ billingCycle: 'Monthly' }, { billingCycle: 'annual' }, true],
	[{}, { billingCycle: 'annual' }, false],
	[{}, { billingCycle: 'triennial' }, false],
	[{}, { billingCycle: 'unknown' }, true],
])("that an order's line with %j in %j is the cart's is %s", (line, ofOrder, isIt) => {
	expect(isLineOf(ONE.lines[0], ordered(1, line), ofOrder)).toBe(isIt);
	expect(
		isLineOf(
			{ ...ONE.lines[0], billingCycle: 'annual' },
			ordered(1, { billingCycle: 'monthly' }),
			{},
		),
	).toBe(false);
});

test.each([
	[
		[order([ordered(1)])],
		{},
		{
			applied: true,
			isPreview: false,
			outcome: 'bought',
			orderId: 'order',
			orderStatus: 'completed',
			subscriptionId: 'sub-1',
			isPending: false,
			costsMoreThanQuoted: false,
			total: 240,
			effects: [BOUGHT],
		},
	],
	[
		[order([ordered(1)])],
		{ isOwn: false },
		{ applied: false, outcome: 'alreadyBought', effects: [ALREADY] },
	],
	[
		[order([ordered(1, { subscriptionId: null })])],
		{},
		{ isPending: true, effects: [BOUGHT, PENDING] },
	],
	[[order([ordered(1)], { status: 'pending' })], {}, { isPending: true }],
	[
		[order([ordered(1)], { status: 'Canceled' })],
		{},
		{ outcome: 'notBought', isPending: false, costsMoreThanQuoted: false, orderId: 'order' },
	],
	[[order([ordered(1)], { status: 'partial success' })], {}, { outcome: 'bought' }],
	[
		[order([ordered(1, { subscriptionId: null })], { status: 'partial success' })],
		{},
		{ applied: null, outcome: 'unconfirmed' },
	],
	[
		[order([ordered(1)], { status: 'PO upload complete', totalPrice: 300 })],
		{},
		{
			outcome: 'unconfirmed',
			costsMoreThanQuoted: true,
			effects: [
				expect.stringMatching(/holds the order\. Wait until/),
				expect.stringContaining('costs 300.00 USD'),
			],
		},
	],
	[
		[order([ordered(1)], { status: null })],
		{},
		{ effects: [expect.stringContaining('status is "missing"')] },
	],
	[
		[order([ordered(1)])],
		{ isReadBack: false },
		{ outcome: 'unconfirmed', effects: [expect.stringContaining('could not be read back')] },
	],
	[[order([ordered(1)])], { isReadBack: false, isCartOrdered: true }, { outcome: 'bought' }],
	[
		[order([ordered(1)], { totalPrice: 240.005, currencyCode: 'usd' })],
		{},
		{ costsMoreThanQuoted: false },
	],
	[
		[order([ordered(1, { pricing: { extendedPrice: 240.01 } })], { totalPrice: 1 })],
		{},
		{ costsMoreThanQuoted: true },
	],
	[
		[order([ordered(1)], { totalPrice: 200, currencyCode: 'EUR' })],
		{},
		{
			effects: [BOUGHT, expect.stringContaining('costs 200.00 EUR, and its quote was 240.00 USD')],
		},
	],
	[
		[order([ordered(1)], { totalPrice: 300 })],
		{ cart: cartOf(item(1, { pricing: null })) },
		{ costsMoreThanQuoted: false },
	],
	[
		[],
		{},
		{
			outcome: 'unconfirmed',
			effects: [expect.stringMatching(/^The cart has been checked out.*Order > Get Many/)],
		},
	],
	[
		[],
		{ isOwn: false },
		{
			outcome: 'alreadyBought',
			effects: [
				expect.stringContaining('checked out before'),
				expect.stringContaining('is not known'),
			],
		},
	],
	[
		[],
		{ orderErrors: [{ description: 'No.' }] },
		{
			outcome: 'notBought',
			effects: [expect.stringContaining('Not bought. Partner Center refused its order: No.')],
		},
	],
	[[], { orderErrors: [{ orderGroupId: 'other' }] }, { outcome: 'unconfirmed' }],
])('a receipt says what is known of its line (%#)', (orders, more, row) => {
	expect(receipt(orders, more)).toMatchObject([row]);
});

test('each line has its own row, and so has one that the cart did not have', () => {
	const cart = cartOf(item(1), item(1), item(2, { orderGroup: 1 }));
	const stranger = ordered(9, {
		friendlyName: 'Extra',
		termDuration: 'P1M',
		pricing: { extendedPrice: 5 },
	});
	const rows = receipt(
		[
			order([ordered(1), stranger, ordered(8, { quantity: null })], { totalPrice: 245 }),
			order([ordered(1)], { id: 'second', totalPrice: 240 }),
		],
		{ cart, isOwn: false },
	);
	expect(rows).toMatchObject([
		{ orderId: 'order', costsMoreThanQuoted: true },
		{ orderId: 'second', costsMoreThanQuoted: false },
		{ outcome: 'unconfirmed', effects: [expect.stringContaining('has already been checked out')] },
		{
			offerId: 'P:9',
			offerName: 'Extra',
			quantity: 2,
			termDuration: 'P1M',
			total: 5,
			effects: [ALREADY, expect.stringContaining('the cart had none like it'), expect.any(String)],
		},
		{ offerName: 'P:8', quantity: 0, total: null },
	]);
	expect(receipt([], { cart, isOwn: false }).map(({ outcome }) => outcome)).toEqual(
		Array(3).fill('unconfirmed'),
	);
	expect(
		receipt([order([ordered(1)])], { cart: cartOf(item(1), item(2)), isOwn: false })[1].outcome,
	).toBe('unconfirmed');
});

test("only an order that is new, holds only the cart's lines and has no twin is taken for the cart's", async () => {
	const found = async (items, cart = cartOf(item(1), item(2))) =>
		(
			await findOrders(clientWith([items ? reply(200, { items }) : reply(403)]).client, cart, NOW)
		).map(({ id }) => id);
	const others = [
		order([ordered(1)], { id: 'old', creationDate: new Date(NOW - 1).toISOString() }),
		order([ordered(1), ordered(3)], { id: 'more' }),
		order([ordered(1)], { id: 'undated', creationDate: null }),
	];
	expect(
		await found([...others, order([ordered(1)], { id: 'a' }), order([ordered(2)], { id: 'b' })]),
	).toEqual(['a', 'b']);
	expect([
		await found([order([ordered(1), ordered(2)]), order([ordered(1)])]),
		await found(),
	]).toEqual([[], []]);
});

describe('a checkout', () => {
	const REQUEST = {
		customerId: 'c',
		cartId: 'cart',
		caps: { maxTotal: 240, maxSeats: 2 },
		timeLimit: 30_000,
	};
	const answered = (one) => reply(201, { orders: [one, {}] });

	/** `post` answers each checkout, and may change the world. */
	function shop(post, fields) {
		const world = {
			cart: { id: 'cart', status: 'Active', lineItems: [item(1)] },
			order: undefined,
			listed: [],
			...fields,
		};
		const { client, clock, sent } = clientWith(({ method, url }) => {
			if (method === 'POST') return post(world);
			if (url.includes('/carts/')) return world.cart ? reply(200, world.cart) : reply(403);
			if (url.endsWith('/orders/order')) return world.order ? reply(200, world.order) : reply(404);
			return reply(200, { items: url.includes('orders') ? world.listed : [] });
		});
		const [ledger, start] = [new Ledger(clock), clock.now()];
		let executions = 0;
		async function run(work, ...more) {
			const own = { executionId: String(++executions), node: 'node', index: 0 };
			const result = await clock.run(
				outcomeOf(() => work({ client, writer: new Writer(ledger, own, 0) }, REQUEST, ...more)),
			);
			ledger.end(own, { hasFailed: false });
			return result;
		}
		return Object.assign(world, {
			clock,
			buy: () => run(checkOut),
			preview: () => run(previewCheckout, 'A preview.'),
			posts: () => sent.filter(({ method }) => method === 'POST').length,
			seconds: () => Math.round((clock.now() - start) / 1000),
		});
	}
	const unprovisioned = order([ordered(1), ordered(1, { subscriptionId: null })]);

	test('waits for each subscription until its time limit, but not for an order that is held or has failed', async () => {
		const waits = [];
		for (const held of [
			order([ordered(1)]),
			unprovisioned,
			order([], { status: 'new word' }),
			order([], { status: 'pendingReview' }),
			order([], { status: 'error' }),
		]) {
			const world = shop(() => answered(unprovisioned), { order: held });
			await world.buy();
			waits.push(world.seconds());
		}
		expect(waits).toEqual([0, 30, 30, 0, 0]);
	});

	test.each([
		[(world) => (world.cart.status = 'Ordered'), 'bought'],
		[() => {}, 'unconfirmed'],
		[(world) => (world.cart = undefined), 'unconfirmed'],
	])('whose order cannot be read back goes by the cart (%#)', async (then, outcome) => {
		expect(
			await shop((world) => (then(world), reply(201, order([ordered(1)])))).buy(),
		).toMatchObject([{ outcome, orderId: 'order' }]);
	});

	test('is remembered by later executions, though the cart still shows as active', async () => {
		const world = shop(() => answered(order([ordered(1)])), { order: order([ordered(1)]) });
		expect(await world.preview()).toMatchObject([
			{
				outcome: 'preview',
				isPreview: true,
				applied: false,
				effects: ['A preview.', expect.any(String), expect.any(String)],
			},
		]);
		const outcomes = [await world.buy(), await world.buy(), await world.preview()].map(
			([{ outcome, orderId }]) => [outcome, orderId],
		);
		expect([outcomes, world.posts()]).toEqual([
			[
				['bought', 'order'],
				['alreadyBought', 'order'],
				['alreadyBought', 'order'],
			],
			1,
		]);
	});

	test('is not previewed above its caps or with an error, and says so of a cart that was bought elsewhere', async () => {
		const preview = (more) =>
			shop(undefined, {
				cart: { id: 'cart', status: 'Active', lineItems: [item(1)], ...more },
				listed: [order([ordered(1)])],
			}).preview();
		expect([
			await preview({ lineItems: [item(1, { quantity: 3 })] }),
			await preview({ lineItems: [item(1, { error: {} })] }),
			await preview({ status: 'Ordered' }),
		]).toMatchObject([
			expect.stringContaining("'Max Seats' allows 2"),
			expect.stringContaining('refused line 1'),
			[{ outcome: 'alreadyBought', orderId: null }],
		]);
	});

	test("whose reply is lost finds its order, though Microsoft's clock is a little behind", async () => {
		const listed = [order([ordered(1)], { creationDate: new Date(NOW - 60_000).toISOString() })];
		const world = shop((own) => ((own.cart.status = 'Ordered'), reply(504)), {
			listed,
			order: listed[0],
		});
		expect([await world.buy(), await world.preview()]).toMatchObject([
			[{ outcome: 'bought', orderId: 'order' }],
			[{ outcome: 'alreadyBought', orderId: 'order' }],
		]);
	});

	test.each([
		[
			() => reply(504),
			3,
			30,
			/^Partner Center has not confirmed the checkout.*\| Check out this same cart again/,
		],
		[
			(world) => ((world.cart.lineItems = [item(1, { quantity: 1 })]), reply(504)),
			1,
			10,
			/has not confirmed/,
		],
		[() => reply(201, {}), 1, 60, /has not confirmed/],
		...[reply(409), reply(400, { code: 800064 }), reply(400, { code: 800060 })].map((answer) => [
			() => answer,
			3,
			10,
			/has not confirmed/,
		]),
		[
			() => reply(201, { orderErrors: [{ description: 'No.' }] }),
			1,
			0,
			/^Partner Center refused the order: No/,
		],
	])('is sent again only while the cart is as it was (%#)', async (post, posts, seconds, words) => {
		const world = shop(post);
		expect([await world.buy(), world.posts(), world.seconds()]).toEqual([
			expect.stringMatching(words),
			posts,
			seconds,
		]);
	});
});
