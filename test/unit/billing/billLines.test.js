const { Settings } = require('luxon');
const { YEAR, azure, license } = require('../../simulator/charges');
const { guid } = require('../../simulator/data');
const { CONTOSO, billOf, billsOf, failureOf } = require('./billHelpers');

const JULY = ['2026-07-01', '2026-07-31'];
const month = (more) => license('cycleCharge', 10, ...JULY, 10, 10, 100, { ...YEAR, ...more });
const LINE = month();
const MONTHLY = [{ monthlyPrice: 30 }];
const priceOf = async (...args) => (await billOf(...args)).price;
const AT_15 = [{ monthlyPrice: 15 }];
const linesOf = async (lines, rules = [], markup = 0) =>
	(await billOf(lines, rules, { markup })).lines;
const valuesOf = async (field, ...args) => (await linesOf(...args)).map((line) => line[field]);
const pricesOf = (...args) => valuesOf('price', ...args);
const days = (ChargeStartDate, ChargeEndDate) => ({ ChargeStartDate, ChargeEndDate });

describe('what makes one line', () => {
	const SAME = { SubscriptionId: guid('one') };
	const NO_SKU = { ...SAME, ProductId: '', SkuId: '' };

	test.each([
		[
			'two SKUs of one subscription',
			[month(SAME), month({ ...SAME, SkuId: '0002', Subtotal: 120 })],
			[100, 120],
		],
		[
			'two products without a SKU',
			[month(NO_SKU), month({ ...NO_SKU, SkuName: 'Visio', Subtotal: 120 })],
			[100, 120],
		],
		[
			'one SKU under two names',
			[month(SAME), month({ ...SAME, SkuName: 'Renamed', Subtotal: 20 })],
			[120],
		],
		[
			'the services of an Azure plan',
			[azure('Storage', 1), azure('Compute', 2, { SkuId: '9' })],
			[3],
		],
		[
			'two Azure plans of one name, in the order of their ids',
			[azure('Storage', 1, { SubscriptionId: 'a' }), azure('Storage', 2, { SubscriptionId: 'b' })],
			[1, 2],
		],
		[
			'two Azure plans',
			[
				azure('Storage', 1),
				azure('Storage', 2, { ...SAME, SubscriptionDescription: 'Second plan' }),
			],
			[1, 2],
		],
		[
			'a cycle and its refund',
			[month(), month({ EffectiveUnitPrice: -10, Subtotal: -100 })],
			[100, -100],
		],
	])('%s', async (_, lines, costs) => {
		expect(await valuesOf('cost', lines)).toEqual(costs);
		expect(await valuesOf('cost', [...lines].reverse())).toEqual(costs);
	});

	test('Azure stays one line when a rule names one of its meters, and only that has its price', async () => {
		const lines = [
			azure('Storage', 10),
			azure('Compute', 100, { SkuId: '9' }),
			azure('Backup', 1000, { SkuId: '8' }),
		];
		const rules = [
			{ product: 'Storage - US East', markup: 10 },
			{ product: 'DZH318Z0BQ4B:0009', markup: 20 },
		];
		expect(await linesOf(lines, rules)).toMatchObject([{ price: 11 + 120 + 1000 }]);
	});

	test("Azure's usage is priced by the rule of its day, and its line spans all its days", async () => {
		const lines = [
			azure('Storage', 10, days('2026-11-10', '2026-11-12')),
			azure('Storage', 100, days('2026-11-01', '2026-11-09')),
			azure('Storage', 1000, days('2026-11-20', '2026-11-30')),
			azure('Storage', 1, days('2026-11-05', '2026-11-06')),
		];
		const span = { from: '2026-11-01', to: '2026-11-30' };
		for (const order of [lines, [...lines].reverse()]) {
			expect(await linesOf(order)).toMatchObject([span]);
			expect(await linesOf(order, [{ from: '2026-11-10', markup: 10 }])).toMatchObject([
				{ ...span, price: 101 + 1111 },
			]);
		}
		expect(
			await pricesOf(
				[lines[1], azure('Storage', 5, days('', '2026-11-30'))],
				[{ from: '2026-11-10', markup: 10 }],
			),
		).toEqual([null]);
	});
});

test.each([
	[month({ SkuName: '', ProductName: 'Suite' }), 'Suite, 10 seats, 1 Jul to 31 Jul'],
	[
		month({ SkuName: '', ProductName: '', SubscriptionDescription: ' Sales team ' }),
		'Sales team, 10 seats, 1 Jul to 31 Jul',
	],
	[
		month({ SkuName: '', ProductName: '', SubscriptionDescription: '' }),
		'Charge, 10 seats, 1 Jul to 31 Jul',
	],
	[
		month({ SkuName: 'Suite', EffectiveUnitPrice: -10, Subtotal: -100 }),
		'Suite, 10 seats refunded, 1 Jul to 31 Jul',
	],
	[
		month({ SkuName: 'Suite', BillableQuantity: 0, Subtotal: 0 }),
		'Suite, 0 seats, 1 Jul to 31 Jul',
	],
	[month({ SkuName: 'Suite', ...days('', '') }), 'Suite, 10 seats'],
	[
		azure('Storage', 1, { SubscriptionDescription: 'Production' }),
		'Production, usage, 1 Nov to 30 Nov',
	],
	[azure('Storage', 1, { SubscriptionDescription: '' }), 'Azure plan, usage, 1 Nov to 30 Nov'],
])('a line is described in words (%#)', async (line, description) => {
	expect(await valuesOf('description', [line])).toEqual([description]);
});

describe('the seats of a line', () => {
	const change = (type, seats, Subtotal) =>
		license(type, 10, '2026-07-01', '2026-07-31', Subtotal / seats, seats, Subtotal, YEAR);

	test.each([
		['seats removed', [change('removeQuantity', 10, -100), change('removeQuantity', 8, 80)], [-2]],
		[
			'two additions, one without its refund',
			[change('addQuantity', 10, 100), change('addQuantity', 12, 120)],
			[22],
		],
		[
			'a free and a paid addition',
			[change('addQuantity', 10, 0), change('addQuantity', 12, 120)],
			[22],
		],
		['two free purchases', [change('new', 10, 0), change('new', 12, 0)], [22]],
		['one free change', [change('addQuantity', 10, 0)], [10]],
		[
			'a free change whose refund shows',
			[
				{ ...change('removeQuantity', 10, 0), BillableQuantity: -10 },
				change('removeQuantity', 8, 0),
			],
			[-2],
		],
		[
			'the same seats bought twice, one of them in two parts',
			[
				month({ ReferenceId: 'a' }),
				month({ ReferenceId: 'b' }),
				month({ ReferenceId: 'b', Subtotal: 5 }),
			],
			[20],
		],
	])('%s', async (_, lines, seats) => {
		expect(await valuesOf('quantity', lines)).toEqual(seats);
	});

	test('removed seats are called so, and a trial that costs something is priced', async () => {
		expect(
			await valuesOf('description', [
				change('removeQuantity', 10, -100),
				change('removeQuantity', 8, 80),
			]),
		).toEqual([expect.stringContaining('2 seats removed')]);
		expect(await pricesOf([month({ ProductQualifiers: ['Trial'] })], AT_15)).toEqual([150]);
	});
});

describe('a monthly price', () => {
	const part = (from, to, effective, more) =>
		license('new', 310, from, to, effective, 1, effective, { ...YEAR, ...more });
	const since = (SubscriptionStartDate) => ({ SubscriptionStartDate, PromotionId: 'P' });

	test.each([
		[
			'a whole cycle, whatever else its dates could be',
			part('2026-01-28', '2026-02-27', 1, since('2025-12-31')),
			310,
		],
		[
			'the cycle of a subscription from the 31st',
			part('2026-02-14', '2026-02-27', 1, since('2025-12-31')),
			155,
		],
		[
			'the cycle of one from the 28th, in February',
			part('2026-02-14', '2026-02-27', 1, since('2025-11-28')),
			140,
		],
		[
			'the cycle of one from two days before the end of a month',
			part('2026-04-14', '2026-04-27', 1, since('2026-01-29')),
			140,
		],
		[
			'a cycle that was aligned to the 15th',
			part('2026-03-01', '2026-03-14', 1, since('2025-12-31')),
			155,
		],
		[
			'a cycle that was aligned from the 10th to the 15th',
			part('2026-03-01', '2026-03-14', 1, since('2025-12-10')),
			155,
		],
		[
			'a discount that only its description shows',
			part(...JULY, 200, { PriceAdjustmentDescription: '["20% off"]' }),
			310,
		],
		[
			'a price in yen that is cut off at the yen',
			part('2026-07-31', '2026-07-31', 9, { PricingCurrency: 'jpy' }),
			10,
		],
		['the same in euros', part('2026-07-31', '2026-07-31', 9), null],
	])('prices %s', async (_, line, price) => {
		expect(await pricesOf([line], [{ monthlyPrice: 310 }])).toEqual([price]);
	});

	test("needs every part of a SKU to agree with Microsoft's proration, to a cent a part", async () => {
		const parts = (...prices) =>
			prices.map(([UnitPrice, effective]) => part('2026-07-02', JULY[1], effective, { UnitPrice }));
		expect(await pricesOf(parts([31, 29.98], [62, 60]), [{ monthlyPrice: 31 }])).toEqual([30]);
		expect(await pricesOf(parts([31, 30], [62, 20]), AT_15)).toEqual([null]);
		expect(await pricesOf(parts([31, 29.97], [62, 60]), AT_15)).toEqual([null]);
	});

	test.each([12, 8])(
		'is that of a whole cycle whose UnitPrice has gone to %d',
		async (UnitPrice) => {
			expect(await pricesOf([month({ UnitPrice })], AT_15)).toEqual([150]);
		},
	);

	/** Ten seats are added to five, for 30 April to 29 May. */
	const added = (effective, more) =>
		[-5, 15].map((seats) =>
			license(
				'addQuantity',
				31,
				'2026-04-30',
				'2026-05-29',
				effective * Math.sign(seats),
				Math.abs(seats),
				effective * seats,
				{ ...YEAR, ...more },
			),
		);
	const TERM = { SubscriptionStartDate: '2026-01-30', SubscriptionEndDate: '2027-01-29' };
	const ALIGNED = { ...TERM, SubscriptionStartDate: '2026-02-10' };
	const PROMOTED = { PromotionId: 'P' };

	test.each([
		['a term from 30 January', added(30, TERM), 145.16],
		['that under a promotion', added(27, { ...TERM, ...PROMOTED }), 145.16],
		['that with a new list price', added(28, TERM), 145.16],
		['that with an amount far from its list price', added(10, TERM), null],
		['an aligned term whose amount shows 30 of 31 days', added(30, ALIGNED), 145.16],
		['an aligned term whose amount shows a whole cycle', added(31, ALIGNED), 150],
		['an aligned term under a promotion', added(27, { ...ALIGNED, ...PROMOTED }), null],
		['an aligned term with a new list price', added(28, ALIGNED), null],
		[
			'that under a promotion, beside its next cycle',
			[
				...added(27, { ...ALIGNED, ...PROMOTED }),
				month({ ...ALIGNED, ...PROMOTED, ...days('2026-05-30', '2026-06-28'), Subtotal: 279 }),
			],
			145.16,
		],
	])('prices seats from 30 April in %s', async (_, lines, price) => {
		const [line] = await linesOf(lines, AT_15);
		expect([line.quantity, line.price]).toEqual([10, price]);
	});

	test('refunds at the price of the cycle, whatever holds on the day of the refund', async () => {
		const rules = [{ monthlyPrice: 15 }, { from: '2026-07-01', monthlyPrice: 18 }];
		const bought = license('new', 9, '2026-06-28', '2026-07-27', 9, 10, 90);
		const canceled = license('cancelImmediate', 9, '2026-07-02', '2026-07-27', -7.8, 10, -78);
		expect([await pricesOf([bought], rules), await pricesOf([canceled], rules)]).toEqual([
			[150],
			[-130],
		]);
	});

	test.each([
		[-900, 0],
		[-870, 50],
	])(
		'of seats under a promotion that are canceled on the next day for %d leaves %d',
		async (refund, price) => {
			const lines = [
				license('new', 10, '2026-06-01', '2026-06-30', 9, 100, 900, PROMOTED),
				license(
					'cancelImmediate',
					10,
					'2026-06-02',
					'2026-06-30',
					refund / 100,
					100,
					refund,
					PROMOTED,
				),
			];
			expect(await priceOf(lines, AT_15)).toBe(price);
			expect(await linesOf(lines.slice(1), AT_15)).toMatchObject([
				{ problem: expect.stringContaining("two ways, and Microsoft's amount does not decide") },
			]);
		},
	);

	test("goes by an upgrade's own first day, and by the cycle where the subscription had other seats", async () => {
		const rules = [{ monthlyPrice: 31 }, { from: '2026-07-10', monthlyPrice: 62 }];
		const step = (type, day, seats) =>
			license(
				type,
				31,
				`2026-07-${day}`,
				JULY[1],
				Math.sign(seats) * (32 - day),
				Math.abs(seats),
				seats * (32 - day),
			);
		const after = (seats) => [
			step('convert', 12, 4),
			step('addQuantity', 22, -seats),
			step('addQuantity', 22, seats + 1),
		];
		expect([await pricesOf(after(4), rules), await pricesOf(after(9), rules)]).toEqual([
			[160, 20],
			[160, 10],
		]);
	});

	test("knows the marketplace's cancellation, and its trial", async () => {
		const saas = (type, price, effective) =>
			license(type, price, ...JULY, effective, 2, 2 * effective, { PublisherName: 'Fabrikam' });
		expect(await pricesOf([saas('Cancel', 10, -10), saas('New', 0, 0)], AT_15)).toEqual([0, -30]);
	});

	test("in the line's currency comes before one in another, and ties with one that names none", async () => {
		expect(await pricesOf([month()], [{ monthlyPrice: '$20' }, { monthlyPrice: 15 }])).toEqual([
			150,
		]);
		expect(await pricesOf([month()], [{ monthlyPrice: '$20' }, { markup: 10 }])).toEqual([110]);
		for (const other of [{ monthlyPrice: 15 }, { markup: 10 }])
			expect(await failureOf(linesOf([month()], [{ monthlyPrice: '€20' }, other]))).toContain(
				'tie for',
			);
	});
});

test('a term that only its dates tell has its rule, and a markup reaches a credit', async () => {
	const dated = (SubscriptionStartDate, SubscriptionEndDate) =>
		month({ TermAndBillingCycle: '', SubscriptionStartDate, SubscriptionEndDate });
	const rules = [{ term: '1 month', markup: 10 }];
	expect(await pricesOf([dated('2026-02-01', '2026-02-28')], rules)).toEqual([110]);
	expect(await pricesOf([dated('2026-02-01', '')], rules)).toEqual([null]);
	expect(
		await pricesOf([month({ ChargeType: 'customerCredit', Subtotal: -100 })], [{ markup: 10 }]),
	).toEqual([-110]);
});

test.each([
	['["15% partnerearned credit"]', 1000],
	['["12.25% PEC"]', 968.66],
	['["5% tier discount","15.0% Partner earned credit"]', 1000],
	['["5% tier discount" , "15.0% Partner earned credit"]', 1000],
	['["15% for services managed"]', null],
	['["15.00 % for services managed"]', null],
])('Azure at retail after %s sells 850 for %s', async (PriceAdjustmentDescription, price) => {
	expect(
		await pricesOf([azure('Storage', 850, { PriceAdjustmentDescription })], [{ retailMarkup: 0 }]),
	).toEqual([price]);
});

test.each([
	[{ monthlyPrice: ' 12,500.50 ' }, 125_005],
	[{ monthlyPrice: '12.500,5' }, 125_005],
	[{ markup: '+1,000.5%' }, 1100.5],
	[{ markup: 2.125 }, 102.13],
	[{ markup: '10% ', term: ' annual ' }, 110],
	[{ markup: 10, from: '2026-07-01' }, 110],
	[{ markup: 10, from: '2026-07-01T22:00:00Z' }, 100],
])('the rule %j gives %d', async (rule, price) => {
	expect(await pricesOf([month()], [rule])).toEqual([price]);
});

test.each([
	{ monthlyPrice: -1 },
	{ monthlyPrice: '1234,500.50' },
	{ markup: '1%5' },
	{ markup: '15%x' },
	{ markup: 10, term: '120' },
])('the rule %j is refused', async (rule) => {
	expect(await failureOf(linesOf([month()], [rule]))).toContain('cannot be read');
});

test.each([
	[{ SkuId: '9' }, { product: 'DZH318Z0BQ4B:0009', markup: 10 }, 10 + 110],
	[{ SkuName: 'Disks' }, { product: 'Disks', markup: 10 }, 10 + 110],
	[{ ChargeStartDate: '2026-11-10' }, { from: '2026-11-10', markup: 10 }, 10 + 110],
	[{ PriceAdjustmentDescription: '' }, { retailMarkup: 0 }, 11.76 + 100],
])('Azure lines that differ only in %j are priced apart', async (difference, rule, price) => {
	const lines = [azure('Storage', 10), azure('Storage', 100, difference)];
	expect(await pricesOf(lines, [rule])).toEqual([expect.closeTo(price, 2)]);
});

test('Azure lines that differ only in their currency are two bills', async () => {
	expect(
		await billsOf([azure('Storage', 10), azure('Storage', 100, { Currency: 'USD' })], [], {
			markup: 0,
		}),
	).toMatchObject([
		{ currency: 'EUR', cost: 10 },
		{ currency: 'USD', cost: 100 },
	]);
});

test('a monthly price knows moved seats, and one payment for the whole term', async () => {
	expect(await pricesOf([month({ ChargeType: 'moveQuantity' })], AT_15)).toEqual([150]);
	const year = month({ BillingFrequency: 'None', ...days('2026-07-01', '2027-06-30') });
	expect(await pricesOf([year], AT_15)).toEqual([1800]);
});

describe('a line is priced', () => {
	test('with spaces around its values', async () => {
		const padded = {
			...LINE,
			Subtotal: ' 100 ',
			Total: ' 100 ',
			SkuName: ' Suite ',
			Currency: ' EUR ',
		};
		expect(await billOf([padded], [{ product: 'Suite', monthlyPrice: '€30' }])).toMatchObject({
			currency: 'EUR',
			cost: 100,
			price: 300,
		});
	});

	test("by its customer's own rule, also where the customer has no name", async () => {
		const rules = [
			{ customer: CONTOSO.CustomerId, markup: 10 },
			{ product: 'license', markup: 50 },
		];
		expect(await priceOf([{ ...LINE, CustomerName: '' }], rules)).toBe(110);
	});

	test("by its product's rule, also where it names no subscription", async () => {
		expect(
			await priceOf(
				[{ ...LINE, SubscriptionId: '' }],
				[{ markup: 10 }, { product: 'license', markup: 50 }],
			),
		).toBe(150);
	});

	test('by no rule for a term, if it is Azure usage', async () => {
		const usage = azure('Storage', 100, {
			SubscriptionStartDate: '2026-01-01',
			SubscriptionEndDate: '2026-12-31',
		});
		expect(await priceOf([usage], [{ term: '1 year', markup: 50 }], { markup: 10 })).toBe(110);
	});

	test('by no rule with a first day, if it is usage without a day, even beside usage that has one', async () => {
		const lines = [azure('Storage', 100), azure('Storage', 100, { ChargeStartDate: '' })];
		expect(await priceOf(lines, [{ from: '2026-01-01', markup: 50 }], { markup: 10 })).toBeNull();
	});

	test('within the rounding of the billing currency, where no other is named', async () => {
		const line = license('new', 1000, '2026-07-02', '2026-07-31', 967, 1, 967, { Currency: 'JPY' });
		expect(await priceOf([line], [{ monthlyPrice: 3100 }])).toBe(3000);
	});

	test('as a whole cycle where its dates make one, also if a longer cycle would explain its promotion', async () => {
		const fields = { SubscriptionStartDate: '2026-01-30', PromotionId: 'P' };
		expect(
			await priceOf(
				[license('cycleCharge', 10, '2026-02-28', '2026-03-29', 9, 1, 9, fields)],
				MONTHLY,
			),
		).toBe(30);
	});

	test("by days of 24 hours, whatever n8n's time zone is", async () => {
		const lines = [
			license('new', 31, '2026-03-21', '2026-03-31', 11, 1, 11),
			license('new', 31, '2026-03-20', '2026-03-29', 10.33, 1, 10.33, {
				SubscriptionStartDate: '2025-12-30',
				SkuId: '2',
			}),
		];
		const { defaultZone } = Settings;
		Settings.defaultZone = 'Europe/Berlin';
		try {
			expect(
				(await billOf(lines, [{ monthlyPrice: 930 }])).lines.map(({ price }) => price),
			).toEqual([330, 310]);
		} finally {
			Settings.defaultZone = defaultZone;
		}
	});
});

describe('the parts of one SKU', () => {
	const partsWith = (difference) => [
		license('cycleCharge', 10, ...JULY, 8, 10, 80, YEAR),
		license('cycleCharge', 10, ...JULY, 2, 10, 20, {
			...YEAR,
			SubscriptionId: LINE.SubscriptionId,
			...difference,
		}),
	];
	const inBothOrders = (lines, rules) =>
		Promise.all(
			[lines, lines.toReversed()].map(
				async (own) => (await billOf(own, rules, { markup: 10 })).lines,
			),
		);

	test.each([
		[{ BillingFrequency: '' }, 'its billing cycle is not known'],
		[{ SkuName: 'Telephony' }, 'only a part of it fits the rule with its monthly price'],
	])('have no monthly price where one has %j', async (difference, problem) => {
		const rules = [{ product: LINE.SkuName, monthlyPrice: 30 }];
		expect(await inBothOrders(partsWith(difference), rules)).toMatchObject(
			Array(2).fill([{ cost: 100, price: null, problem: `It has no price, because ${problem}.` }]),
		);
	});

	test('can each have a markup of their own', async () => {
		const rules = [{ product: 'Telephony', markup: 50 }];
		expect(await priceOf(partsWith({ SkuName: 'Telephony' }), rules, { markup: 10 })).toBe(118);
	});

	test("need the subscription's first day on one of them only", async () => {
		const parts = [{ SubscriptionStartDate: '2021-01-31' }, {}].map((fields, index) =>
			license('new', 28, '2021-02-14', '2021-02-27', [10, 4][index], 1, [10, 4][index], fields),
		);
		expect(await inBothOrders(parts, MONTHLY)).toMatchObject(Array(2).fill([{ price: 15 }]));
	});
});

describe('a line of a bill', () => {
	const lineOf = async (...args) => (await billOf(...args)).lines[0];

	test('has its rules and its name in the order of the alphabet, and no rule where it has none', async () => {
		const usage = [
			azure('B', 1, { SubscriptionDescription: 'Plan B' }),
			azure('A', 1, { SubscriptionDescription: 'Plan A' }),
		];
		const rules = ['B', 'A'].map((name) => ({ product: `${name} - US East`, markup: 3 }));
		expect(await lineOf(usage, rules)).toMatchObject({
			description: expect.stringMatching(/^Plan A,/),
			rule: 'A - US East: markup 3%; B - US East: markup 3%',
		});
		expect((await lineOf(usage, rules.slice(0, 1))).rule).toBe('B - US East: markup 3%');
	});

	test('has one name for an Azure plan that was renamed, whichever line comes first', async () => {
		const usage = ['Plan B', 'Plan A'].map((SubscriptionDescription) =>
			azure('Storage', 1, { SubscriptionDescription }),
		);
		for (const lines of [usage, usage.toReversed()])
			expect((await billOf(lines, [], { markup: 0 })).lines).toMatchObject([
				{ description: 'Plan A, usage, 1 Nov to 30 Nov', cost: 2 },
			]);
	});

	test('names the same rule in any order, where none is in its currency', async () => {
		const rules = [{ monthlyPrice: '£12' }, { monthlyPrice: '15 CHF' }];
		for (const own of [rules, rules.toReversed()])
			expect((await lineOf([LINE], own)).rule).toBe('Everything: 12 GBP a month');
	});

	test.each([
		['convert', 0, '25 trial seats moved to another product'],
		['convert', 250, '25 trial seats moved here'],
		['new', 0, '25 trial seats'],
	])('of a trial, with the type %s and a cost of %d, says %j', async (type, cost, words) => {
		const line = license(type, 0, ...JULY, 0, 25, cost, { ProductQualifiers: ['Trial'] });
		expect((await lineOf([line], [], { markup: 0 })).description).toContain(`, ${words}, `);
	});

	test('has a unit price of ten decimals at most', async () => {
		const line = license('cycleCharge', 0, ...JULY, 0, 3e9, 100);
		expect((await lineOf([line], [], { markup: 0 })).unitPrice).toBe(0.0000000333);
	});

	test('that costs nothing is not below cost when it refunds', async () => {
		expect(await lineOf([license('cancelImmediate', 0, ...JULY, 0, 1, 0)], MONTHLY)).toMatchObject({
			price: -30,
			isBelowCost: false,
		});
	});
});
