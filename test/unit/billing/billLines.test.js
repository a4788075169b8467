const { YEAR, azure, license } = require('../../simulator/charges');
const { guid } = require('../../simulator/data');
const { billOf, billsOf, failureOf } = require('./billHelpers');

const JULY = ['2026-07-01', '2026-07-31'];
const month = (more) => license('cycleCharge', 10, ...JULY, 10, 10, 100, { ...YEAR, ...more });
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
			prices.map(([UnitPrice, effective]) => part(...JULY, effective, { UnitPrice }));
		expect(await pricesOf(parts([10, 9.98], [5, 5]), AT_15)).toEqual([15]);
		expect(await pricesOf(parts([10, 10], [5, 2]), AT_15)).toEqual([null]);
		expect(await pricesOf(parts([10, 8], [5, 2]), AT_15)).toEqual([null]);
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
	[{ markup: 1.125 }, 101.13],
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
