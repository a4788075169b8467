const { CURRENT_AVAILABILITY } = require('../simulator/catalogue');
const { dayIn } = require('../simulator/data');
const { fault } = require('../simulator/routes/replies');
const { PREMIUM, STANDARD, line, quoteFor } = require('../support/carts');
const { action, locator, manual } = require('../support/workflows');
const { useTenant } = require('./useTenant');

let tenant, n8n, simulator, customerId;
useTenant((connected) => {
	({ n8n, simulator } = tenant = connected);
	customerId = simulator.data.customers[0].id;
});
beforeEach(() => void (simulator.data.orders.length = 0));

const create = (...args) => ['cart.create', quoteFor(customerId, ...args)];
const quote = async (...args) => (await tenant.rows(...create(...args)))[0];
const checkout = ({ cartId }, changes, more) => [
	'cart.checkout',
	{ customerId, cartId, maxTotal: 1000, previewInEditor: false, ...changes },
	more,
];
const checkouts = () => simulator.api.seen(/checkout$/);
const heldCart = () => simulator.data.carts.at(-1).cart;

describe('a quote', () => {
	test("has today's availability and the whole term's total, says what follows, and buys nothing", async () => {
		const made = await quote([
			line(' cfq7ttc0lh18:1:CFQ7TTC0P0Q1', ' 2 ', 'P3Y', 'annual'),
			PREMIUM,
		]);
		expect(made).toMatchObject({
			total: 825.6,
			currency: 'USD',
			lines: [{ total: 367.92 }, { total: 457.68 }],
		});
		expect(made.effects.join(' ')).toMatch(
			/367\.92 USD before tax.*owed until \d{4}.*renews itself.*has 12 seats of Microsoft 365 Business Basic already.*no subscription of Microsoft 365 Business Premium/,
		);
		expect(heldCart().lineItems[0].catalogItemId).toBe(`CFQ7TTC0LH18:0001:${CURRENT_AVAILABILITY}`);
		expect(await tenant.rows('cart.get', { customerId, cartId: made.cartId })).toEqual([made]);
		expect(checkouts()).toEqual([]);
	});

	test('has no total without a price, and is given even if the subscriptions cannot be read', async () => {
		simulator.buying.hasPricing = false;
		simulator.api.fail(/subscriptions$/, fault(403, 20002, 'No.'));
		const { total, effects } = await quote([line('CFQ7TTC0LH18:0005', 1, 'P1M', 'monthly')]);
		expect([total, effects.at(-1)]).toEqual([
			null,
			expect.stringMatching(/^It is not known whether/),
		]);
	});

	test('takes the dearer reading of figures that could be for one bill', async () => {
		const { cartId } = await quote();
		heldCart().lineItems[0].pricing.extendedPrice = 32.55;
		expect(await tenant.failure(...checkout({ cartId }, { maxTotal: 100 }))).toMatch(
			/comes to 390\.60 USD/,
		);
	});

	test('sends no attestation unasked, and names the reseller that is chosen', async () => {
		expect(
			await tenant.failure(...create([STANDARD], { confirmPartnerOfRecord: undefined })),
		).toMatch(/attestation is missing.*'Confirm Partner of Record'/);
		expect(simulator.api.seen(/^POST/)[0].body.toString()).not.toMatch(/attestation/i);
		const [{ resellerId }] = await tenant.rows('reseller.getAll');
		await quote([STANDARD], { options: { reseller: locator(resellerId) } });
		expect(heldCart().lineItems[0].participants).toEqual([
			{ key: 'transaction_reseller', value: '4100001' },
		]);
	});

	test.each([
		[
			'a product with an attestation of its own',
			[line('CFQ7TTC0J203:000V', 1, 'P1Y', 'annual')],
			/attestation.*Partner Center/,
		],
		['software', [line('DG7GMGF0FKZV:0003', 1, 'P1Y', 'annual')], /not a new-commerce license/],
		['a trial', [line('CFQ7TTC0LCHC:0003', 25, 'P1M', 'monthly')], /is a trial/],
		[
			'an unknown product',
			[line('CFQ7TTC0HD33:0003', 1, 'P1Y', 'annual')],
			/CFQ7TTC0HD33:0003 is not offered/,
		],
		[
			'a plan that is not sold',
			[{ ...STANDARD, billingCycle: 'triennial' }],
			/It is sold as: P1M monthly/,
		],
		['too many seats', [STANDARD, { ...PREMIUM, quantity: 301 }], /from 1 to 300/],
		['no line', [], /has no line/],
	])('for %s makes no cart', async (_, lines, words) => {
		expect([await tenant.failure(...create(lines)), simulator.api.seen(/^POST/)]).toEqual([
			expect.stringMatching(words),
			[],
		]);
	});
});

describe('a checkout', () => {
	test('from the editor only previews', async () => {
		const rows = await tenant.rows(...checkout(await quote(), { previewInEditor: undefined }));
		expect([rows, checkouts()]).toMatchObject([
			[{ applied: false, isPreview: true, orderId: null, total: 390.6 }],
			[],
		]);
	});

	test.each([false, true])(
		'buys once, and waits for the subscription (bare order: %s)',
		async (isBareOrder) => {
			simulator.buying.isBareOrder = isBareOrder;
			const made = await quote();
			const [bought] = await tenant.rows(...checkout(made, { maxTotal: 390.6, maxSeats: 3 }));
			const [
				{
					id: orderId,
					lineItems: [{ subscriptionId }],
				},
			] = simulator.data.orders;
			expect(bought).toMatchObject({
				applied: true,
				outcome: 'bought',
				orderId,
				subscriptionId,
				isPending: false,
				costsMoreThanQuoted: false,
			});
			expect(await tenant.rows(...checkout(made))).toMatchObject([
				{ applied: false, outcome: 'alreadyBought', orderId },
			]);
			expect(checkouts()).toHaveLength(1);
		},
	);

	test('is refused above a cap, without one, or with one that an AI agent chooses', async () => {
		const made = await quote();
		const byAgent = (type) => `={{ $fromAI('cap', 'The cap', '${type}') }}`;
		for (const [changes, words] of [
			[{ maxTotal: 390.59 }, /390\.60 USD, and 'Max Total' allows 390\.59/],
			[{ options: { expectedTotal: 380 } }, /changed since the quote of 380.*390\.60 USD/],
			[{ options: { expectedTotal: '={{ $json.missing }}' } }, /'Expected Total' is not/],
			[{ maxSeats: 2 }, /3 seats, and 'Max Seats' allows 2/],
			[{ maxTotal: undefined }, /'Max Total' must be an amount/],
			[{ maxTotal: '1,500' }, /'Max Total' must be an amount/],
			[{ maxTotal: byAgent('number') }, /'Max Total' is left to the AI agent/],
			[{ maxSeats: byAgent('number') }, /'Max Seats' is left to the AI agent/],
			[
				{ options: { allowUnknownPrice: byAgent('boolean') } },
				/'Allow Unknown Price' is left to the AI agent/,
			],
		])
			expect(await tenant.failure(...checkout(made, changes))).toMatch(words);
		heldCart().lineItems[0].quantity = 11;
		expect(await tenant.failure(...checkout(made))).toMatch(/11 seats, and 'Max Seats' allows 10/);
		heldCart().expirationTimestamp = dayIn(-1);
		expect([await tenant.failure(...checkout(made)), checkouts()]).toEqual([
			expect.stringContaining('expired'),
			[],
		]);
	});

	test('without a price needs to be allowed, and then says that the order is pending', async () => {
		Object.assign(simulator.buying, { hasPricing: false, provisionedAfter: 600_000 });
		const made = await quote();
		expect(await tenant.failure(...checkout(made))).toMatch(/gives no price.*Allow Unknown Price/);
		const options = { allowUnknownPrice: true, waitSeconds: 1 };
		expect(await tenant.rows(...checkout(made, { options }))).toMatchObject([
			{
				applied: true,
				isPending: true,
				orderId: simulator.data.orders[0].id,
				subscriptionId: null,
			},
		]);
	});

	test('says which part was bought, what cost more than its quote, and does not retry the rest', async () => {
		Object.assign(simulator.buying, {
			surcharge: 1.1,
			orderErrors: { 1: { code: 900121, description: 'Over the limit.' } },
		});
		const made = await quote([STANDARD, PREMIUM]);
		const [first, second] = await tenant.rows(...checkout(made));
		expect([first, second]).toMatchObject([
			{ applied: true, costsMoreThanQuoted: true },
			{ applied: false, outcome: 'notBought', orderId: null },
		]);
		expect(`${first.effects} ${second.effects}`).toMatch(
			/costs 429\.66 USD, and its quote was 390\.60.*Over the limit.*credit limit/,
		);
		simulator.buying.orderErrors = {};
		expect(await tenant.rows(...checkout(made))).toMatchObject([
			{ outcome: 'alreadyBought' },
			{ outcome: 'notBought' },
		]);
		expect(simulator.data.orders).toHaveLength(1);
	});

	test.each([
		[0, { applied: true, orderId: expect.any(String) }],
		[900_000, { applied: null, outcome: 'unconfirmed', orderId: null }],
	])(
		'whose reply is lost is not sent again, and is bought if its order shows (listed after %i ms)',
		async (listedAfter, row) => {
			const made = await quote();
			Object.assign(simulator, { writeQuirks: ['replyLost'] }).buying.listedAfter = listedAfter;
			expect(await tenant.rows(...checkout(made))).toMatchObject([row]);
			expect(checkouts()).toHaveLength(1);
		},
	);

	test.each([
		['pending', 'bought', false, /still pending/],
		['cancelled', 'notBought', true, /canceled/],
		['error', 'notBought', true, /could not fulfil/],
		['po review rejected', 'notBought', true, /rejected/],
		['pending po upload', 'unconfirmed', false, /Upload the customer's purchase order/],
		['Pending_Review', 'unconfirmed', false, /under review/],
		['partial success', 'unconfirmed', true, /only a part/],
		['a new word', 'unconfirmed', false, /"a new word"/],
	])('whose order is "%s" is %s', async (orderStatus, outcome, isFinal, words) => {
		simulator.buying.orderStatus = orderStatus;
		const [row] = await tenant.rows(...checkout(await quote(), { options: { waitSeconds: 0 } }));
		expect(row).toMatchObject({ orderStatus, outcome });
		expect(row.effects.join(' ')).toMatch(words);
		expect(await tenant.rows('order.get', { customerId, orderId: row.orderId })).toMatchObject([
			{ isFinal },
		]);
	});

	test('counts the seats and the price of add-ons', async () => {
		const made = await quote();
		const [base] = heldCart().lineItems;
		base.addonItems = [{ ...base, quantity: 50, pricing: { extendedPrice: 700 } }];
		expect(await tenant.failure(...checkout(made))).toMatch(/53 seats, and 'Max Seats' allows 10/);
		expect([await tenant.failure(...checkout(made, { maxSeats: 53 })), checkouts()]).toEqual([
			expect.stringMatching(/1090\.60 USD, and 'Max Total'/),
			[],
		]);
	});

	test('names the customer as Partner Center has it, and buys also when that look-up fails', async () => {
		const [{ name, domain }] = simulator.data.customers;
		const made = await quote();
		const named = { customerName: name, customerDomain: domain };
		const [preview] = await tenant.rows(...checkout(made, { previewInEditor: true }));
		expect([made, preview]).toMatchObject([named, named]);
		simulator.api.fail(/customers\/[^/]+$/, fault(403, 20002, 'No.'));
		expect(await tenant.rows(...checkout(made))).toMatchObject([
			{ outcome: 'bought', customerName: null, customerDomain: null },
		]);
	});

	test('that somebody else has made, or is making, is "already bought"', async () => {
		const alreadyBought = [{ applied: false, outcome: 'alreadyBought' }];
		const made = await quote();
		heldCart().status = 'Ordered';
		expect([await tenant.rows(...checkout(made)), checkouts()]).toMatchObject([alreadyBought, []]);

		simulator.api.fail(/checkout$/, fault(400, 800065, 'Submitted.'), 1);
		expect(await tenant.rows(...checkout(await quote()))).toMatchObject(alreadyBought);

		const inProgress = await quote();
		simulator.api.fail(/checkout$/, fault(409, 800060, 'In progress.'));
		simulator.api.latency = ({ method }) =>
			void (method === 'POST' && (heldCart().status = 'Ordered'));
		expect(await tenant.rows(...checkout(inProgress))).toMatchObject(alreadyBought);
	});

	test('that stays in progress says so, and Retry On Fail buys no item twice', async () => {
		const carts = [await quote(), await quote()];
		simulator.quirksOf.set(carts[1].cartId, Array(3).fill('conflict'));
		const [name, parameters] = checkout({ cartId: '={{ $json.cartId }}' });
		const settings = { credentials: tenant.credentials, retryOnFail: true, waitBetweenTries: 0 };
		const { rows } = await n8n.run(manual([action(name, parameters, settings)], { input: carts }));
		expect(rows('Action')).toMatchObject(
			simulator.data.orders.map(({ id }) => ({ applied: true, orderId: id })),
		);
		expect([simulator.data.orders.length, checkouts().length]).toEqual([2, 5]);
	});
});

describe("each of Microsoft's codes comes with its words and its cure", () => {
	const expectCures = (rows, cures) =>
		expect(rows.map(({ error }) => error)).toEqual(
			cures.map(([code, cure]) => expect.stringMatching(`Words of ${code}.*${cure}.*code ${code}`)),
		);
	const forEach = (cures) => ({ input: cures.map(() => ({})), onError: 'continueRegularOutput' });

	const OF_ORDERS = [
		[13605, 'Customer Agreement', 403],
		[400019, 'new quote', 404],
		[900206, 'Confirm Partner of Record', 400],
		[900203, 'Buy it in Partner Center', 400],
		[800088, 'seat limit', 403],
		[800089, 'Change one of those', 403],
		[800016, 'Reseller > Get Many', 400],
		[900123, 'Partner Agreement', 403],
		[800074, 'reviewing', 403],
		[800075, 'refuses purchases', 403],
		[900121, 'credit limit', 403],
		[800009, 'Cart > Get', 400],
		[800008, 'Check the cart ID', 404],
	];

	test.each([
		['a refusal', (status, code, description) => fault(status, code, description)],
		[
			'an error of the order',
			(_, code, description) => ({
				status: 201,
				json: { orders: [], orderErrors: [{ orderGroupId: '0', code, description }] },
			}),
		],
	])('in %s', async (_, replyOf) => {
		const made = await quote();
		for (const [code, , status] of OF_ORDERS)
			simulator.api.fail(/checkout$/, replyOf(status, code, `Words of ${code}`), 1);
		expectCures(await tenant.rows(...checkout(made, {}, forEach(OF_ORDERS))), OF_ORDERS);
	});

	test('in any line of a cart', async () => {
		const cures = [
			[10001, 'new quote'],
			[10012, 'Buy it in Partner Center'],
			[10015, 'fewer seats. 7 more can be bought'],
			[10004, 'Reseller > Get Many'],
			[10013, 'another term'],
			[10014, 'promotion'],
			...[10018, 10019, 10009].map((code) => [code, '(?!.*knows no cure)']),
		];
		await quote([STANDARD, PREMIUM]);
		for (const [errorCode] of cures) {
			const json = structuredClone(heldCart());
			json.lineItems[1].error = {
				errorCode,
				errorDescription: `Words of ${errorCode}`,
				additionalInformation: { availableQuantity: 7 },
			};
			simulator.api.fail(/^POST/, { status: 201, json }, 1);
		}
		expectCures(await tenant.rows(...create(), forEach(cures)), cures);
	});

	test('while a checkout is in progress', async () => {
		const made = await quote();
		simulator.api.fail(/checkout$/, fault(409, 800064, 'Words of 800064'));
		const cures = [[800064, 'this same cart again']];
		expectCures(await tenant.rows(...checkout(made, {}, forEach(cures))), cures);
	});
});
