const { clientWith, outcomeOf, reply, source } = require('../helpers');

const { checkCaps } = source('domain/buying/caps');
const { readCart, requireNoErrors, toCart } = source('domain/buying/cart');
const { problemIn } = source('domain/buying/cartErrors');
const { cartLineFor, productsRequest } = source('domain/buying/catalogue');
const { createCart, effectsOf, inMoney, whatIsOwed } = source('domain/buying/quote');

const NOW = Date.UTC(2026, 11, 20);
const LINE = {
	catalogItemId: 'cfq7ttc0ldpb:0001:A',
	friendlyName: 'Standard',
	quantity: 2,
	termDuration: 'P1Y',
	billingCycle: 'Monthly',
	currencyCode: 'usd',
	pricing: { price: 10, extendedPrice: 240 },
};
const cartOf = (lines = [{}], more) =>
	toCart('c', {
		id: 'CART',
		status: 'Active',
		lineItems: lines.map((line) => ({ ...LINE, ...line })),
		...more,
	});
const priced = (price, extendedPrice, more) => ({ pricing: { price, extendedPrice }, ...more });

test.each([
	[{}, 240, false],
	[priced(10, 20), 240, true],
	[priced(10.01, 240), 240, false],
	[priced(10.02, 240), 240.48, true],
	[priced(undefined, 0), 0, false],
	[priced(120, 240, { billingCycle: 'annual' }), 240, false],
	[priced(120, 240, { billingCycle: 'annual', termDuration: 'P3Y' }), 720, true],
	[priced(360, 1, { billingCycle: 'triennial', termDuration: 'P3Y' }), 720, true],
	[priced(360, 1, { billingCycle: 'triennial', termDuration: 'P6Y' }), 1440, true],
	[priced(120, 1, { billingCycle: null }), 240, true],
	[priced(10, 1, { termDuration: null, billingCycle: 'annual' }), 20, true],
	[priced(10, -1), null, false],
	[{ pricing: null }, null, false],
])('a line with %j comes to %s', (line, total, isUpperBound) => {
	expect(cartOf([line, priced(0, 0)])).toMatchObject({ total, isUpperBound });
});

test('a cart is read whole, with its add-ons in their order groups', () => {
	const addonItems = {
		...LINE,
		friendlyName: null,
		quantity: 1,
		termDuration: null,
		billingCycle: null,
		currencyCode: null,
		pricing: { extendedPrice: 0.1 },
	};
	expect(
		cartOf(
			[{ orderGroup: 'G', addonItems }, { orderGroup: '01', pricing: { extendedPrice: 0.2 } }, {}],
			{ expirationTimestamp: '2026-12-27T00:00:00' },
		),
	).toMatchObject({
		cartId: 'cart',
		status: 'Active',
		isOrdered: false,
		expiresAt: '2026-12-27T00:00:00.000Z',
		currency: 'USD',
		total: 480.3,
		orderGroups: ['G', 'G', '1', '0'],
		lines: [
			{
				offerId: 'CFQ7TTC0LDPB:0001',
				offerName: 'Standard',
				termDuration: 'P1Y',
				billingCycle: 'monthly',
			},
			{ offerName: 'CFQ7TTC0LDPB:0001', termDuration: null, billingCycle: null },
			{},
			{},
		],
	});
});

test.each([
	[[], {}, 'it has no ID or no lines'],
	[[{}], { id: '' }, 'it has no ID or no lines'],
	[[{ quantity: 0 }], {}, 'a line has no product or no quantity'],
	[[{ catalogItemId: null }], {}, 'a line has no product or no quantity'],
	[[{}, { currencyCode: 'EUR' }], {}, 'its lines are in several currencies'],
])('a cart of %j and %j cannot be used', async (lines, more, why) => {
	expect(await outcomeOf(() => cartOf(lines, more))).toBe(
		`The cart cannot be used: ${why} | Make a new quote with Cart > Create.`,
	);
});

test("a line's error names the line, and each cure is given once", async () => {
	const error = (errorCode) => ({ error: { errorCode, errorDescription: 'No. Not this.' } });
	expect(
		await outcomeOf(() =>
			requireNoErrors(
				cartOf([{}, error(10014), { ...error(10014), friendlyName: null }, error(900121)]),
			),
		),
	).toBe(
		'Partner Center refused line 2 (Standard): No. Not this. Partner Center refused line 3 (CFQ7TTC0LDPB:0001): No. Not this. Partner Center refused line 4 (Standard): No. Not this | The promotion does not apply to this customer. Then make a new quote with Cart > Create. The order would pass your credit limit. Ask Microsoft support to raise it.',
	);
	expect([10018, 10009, 800067, 1].map((code) => problemIn('it', { code }).summary)).toEqual(
		[
			/add-on's seats/,
			/limit of the sandbox/,
			/seat limit/,
			/no reason given\. This package knows no cure/,
		].map((words) => expect.stringMatching(words)),
	);
	const cureOf = async (status, code) =>
		await outcomeOf(() =>
			readCart(clientWith([reply(status, { code })]).client, { customerId: 'c', cartId: 'x' }),
		);
	expect([await cureOf(404, 800008), await cureOf(401, 10001), await cureOf(404, 1000)]).toEqual(
		[/Check the cart ID/, /Require MFA/, /Check the IDs/].map((words) =>
			expect.stringMatching(words),
		),
	);
});

const CAPS = { maxTotal: 240, maxSeats: 2, allowUnknownPrice: false };
const NO_PRICE = { pricing: null };
test.each([
	[[{}], {}, {}, undefined],
	[[{}], { expirationTimestamp: '2026-12-20T00:00:01Z' }, { expectedTotal: 240 }, undefined],
	[[NO_PRICE], {}, { allowUnknownPrice: true }, undefined],
	[[{}], { status: 'Expired' }, {}, /status is "Expired" \| Make a new quote/],
	[[{}], { status: null }, {}, /status is "missing"/],
	[[{}], { expirationTimestamp: '2026-12-20T00:00:00Z' }, {}, /expired at/],
	[[{}], {}, { maxSeats: 1 }, /has 2 seats.*\| .*raise 'Max Seats'/],
	[[{}], {}, { maxTotal: 239.99 }, /comes to 240.00 USD, and.*\| The total is for the whole term/],
	[
		[{}, NO_PRICE],
		{},
		{ maxSeats: 4, maxTotal: 239, allowUnknownPrice: true },
		/comes to at least 240.00 USD/,
	],
	[[NO_PRICE], {}, { expectedTotal: 240 }, /quote of 240: the cart has no price/],
	[[{ currencyCode: null }], {}, {}, /gives no price.*\| Look it up/],
	[[NO_PRICE], {}, {}, /gives no price/],
])('the caps on %j, %j and %j', async (lines, more, caps, refusal) => {
	expect(await outcomeOf(() => checkCaps(cartOf(lines, more), { ...CAPS, ...caps }, NOW))).toEqual(
		refusal && expect.stringMatching(refusal),
	);
});

test('what a cart means is said line by line, with what the customer has already', async () => {
	const owned = [
		{ offerId: 'CFQ7TTC0LDPB:0001:B', quantity: 3 },
		{ offerId: 'CFQ7TTC0LDPB:0001:C' },
		{ offerId: 'CFQ7TTC0LDPB:0001:B', quantity: 9, status: 'deleted' },
		{ offerId: 'OTHER:1', quantity: 7 },
	];
	const { client } = clientWith([reply(200, { items: owned })]);
	const owed =
		'2 seats of Standard, billed monthly: 240.00 USD before tax for the whole term. After seven days that is owed until 2027-12-19, and the subscription then renews itself.';
	const has =
		'The customer has 3 seats of Standard already. This makes a further subscription beside it.';
	expect(await effectsOf(client, cartOf())).toEqual([owed, has]);
	expect(await effectsOf(client, cartOf([{}, priced(10, 20)]))).toEqual([
		owed,
		owed,
		expect.stringContaining('the dearer one'),
		has,
	]);
	expect(await effectsOf(client, cartOf([{}], { status: 'ordered' }))).toEqual([
		'This cart has been bought already.',
	]);
	expect(
		whatIsOwed(
			cartOf([{ ...NO_PRICE, termDuration: null, billingCycle: null }]).lines[0],
			null,
			NOW,
		),
	).toMatch(/billed as the offer says: a price that Microsoft does not give.*until the term ends/);
	expect([inMoney(1.5, null), inMoney(1.005, 'USD')]).toEqual(['1.50', '1.005 USD']);
});

describe('the catalogue', () => {
	const WANTED = {
		offer: { productId: 'CFQ7TTC0LDPB', skuId: '0001' },
		quantity: 2,
		termMonths: 12,
		billingCycle: 'monthly',
	};
	const offered = (id, more) => ({
		id,
		terms: [
			{ duration: 'P1M', billingCycle: 'Monthly' },
			{ duration: 'P1Y', billingCycle: 'Monthly' },
		],
		sku: { title: 'Standard' },
		...more,
	});
	const list = (...items) => reply(200, { items });
	const lineFor = (replies, wanted) => {
		const { client, clock } = clientWith(replies);
		return clock.run(outcomeOf(() => cartLineFor(client, 'c', { ...WANTED, ...wanted })));
	};
	const ofSku = (sku) => [list(offered('A', { sku: { title: 'Standard', ...sku } }))];

	test.each([
		[
			[reply(200, offered('A'))],
			{},
			{
				catalogItemId: 'CFQ7TTC0LDPB:0001:A',
				friendlyName: 'Standard',
				quantity: 2,
				termDuration: 'P1Y',
				billingCycle: 'monthly',
			},
		],
		[
			[list(offered('A'), offered('B', { catalogItemId: 'X:Y:B' }))],
			{ offer: { ...WANTED.offer, availabilityId: 'B' } },
			{ catalogItemId: 'X:Y:B' },
		],
		[
			[list(offered('A', { sku: null })), reply(200, {})],
			{},
			{ friendlyName: 'CFQ7TTC0LDPB:0001' },
		],
		[[reply(404), list(offered('N'))], {}, { catalogItemId: 'CFQ7TTC0LDPB:0001:N' }],
		[ofSku({ minimumQuantity: 2, maximumQuantity: 2 }), {}, { quantity: 2 }],
		[ofSku({ maximumQuantity: 0 }), {}, { quantity: 2 }],
	])('gives the line (%#)', async (replies, wanted, line) => {
		expect(await lineFor(replies, wanted)).toMatchObject(line);
	});

	test.each([
		[[list()], {}, /CFQ7TTC0LDPB:0001 is not offered to this customer \| Choose it from the list/],
		[[reply(404)], {}, /to this customer\. Partner Center refused/],
		[[reply(403), list(offered('N'))], {}, /^Partner Center refused/],
		[[list(), reply(500)], {}, /^Partner Center failed/],
		[
			[list(offered('A', { catalogItemId: 'P:S:A' }), offered('B', { catalogItemId: 'P:S:B' }))],
			{},
			/Standard is offered in several ways \| .*P:S:A, P:S:B\./,
		],
		[
			[list(offered('A', { isPurchasable: false }))],
			{},
			/can no longer be bought \| Choose another/,
		],
		[
			[list(offered('A'), offered('B'))],
			{ termMonths: 36 },
			/not sold for 36 months with monthly billing \| It is sold as: P1M monthly, P1Y monthly\.$/,
		],
		[
			[list(offered('A', { product: { productType: { id: 'Azure' } } }))],
			{},
			/not a new-commerce license \| Buy it in Partner Center/,
		],
		[
			ofSku({ dynamicAttributes: { attestationProperties: { enforceAttestation: true } } }),
			{},
			/needs an attestation/,
		],
		[ofSku({ minimumQuantity: 3 }), {}, /quantities from 3, and not 2 \| Change 'Quantity'/],
	])('refuses (%#)', async (replies, wanted, words) => {
		expect(await lineFor(replies, wanted)).toMatch(words);
	});

	test('a cart is asked for again after a failure, as a second one buys nothing', async () => {
		const { client, clock, sent } = clientWith([
			list(offered('A')),
			reply(500),
			reply(201, { id: 'cart', lineItems: [LINE] }),
		]);
		expect(
			await clock.run(
				createCart(client, { customerId: 'c', lines: [WANTED], confirmsPartnerOfRecord: true }),
			),
		).toMatchObject({ total: 240 });
		expect(JSON.parse(sent[2].body)).toEqual({
			partnerOnRecordAttestationAccepted: true,
			lineItems: [expect.not.objectContaining({ participants: expect.anything() })],
		});
		expect(productsRequest('c')).toEqual({
			path: '/v1/customers/c/products',
			query: { targetView: 'OnlineServices' },
		});
	});
});
