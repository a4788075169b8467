const { Settings } = require('luxon');
const { YEAR, azure, license } = require('../../simulator/charges');
const { outcomeOf, source } = require('../helpers');
const { CONTOSO, billOf, failureOf } = require('./billHelpers');

const { kindOf, termIn } = source('domain/billing/lines/kinds');
const { readCurrencies, readDayCell, readMoney, readTermCell } = source(
	'domain/billing/bills/rules/cells',
);

const JULY = ['2026-07-01', '2026-07-31'];
const LINE = license('cycleCharge', 10, ...JULY, 10, 10, 100, YEAR);
const MONTHLY = [{ monthlyPrice: 30 }];
const priceOf = async (...args) => (await billOf(...args)).price;

describe('a cell of a rule', () => {
	test.each([
		['£', ['GBP']],
		['₹', ['INR']],
		['₩', ['KRW']],
		['¥', ['JPY', 'CNY']],
		['$', ['USD', 'CAD', 'AUD', 'NZD', 'TWD', 'SGD', 'HKD', 'MXN']],
	])('with the sign %s is in %j', (sign, currencies) => {
		expect([readMoney(` 12${sign} `), readCurrencies(` ${sign} `)]).toEqual([
			{ amount: 12, currencies },
			currencies,
		]);
	});

	test.each([-5, '1,250.00,5'])('of %j is no monthly price', async (value) => {
		expect(await outcomeOf(() => readMoney(value))).toMatch(/^'monthlyPrice' cannot be/);
	});

	test('names a term in a word', () => {
		expect([' Monthly ', 'ANNUAL', ' yearly '].map(readTermCell)).toEqual([1, 12, 12]);
	});

	test('names the same day as midnight in UTC, as midnight at home and as a date', () => {
		const cells = ['2026-07-01T00:00:00.000Z', '2026-07-01T04:00:00.000Z', '2026-07-01'];
		expect(cells.map((cell) => readDayCell(cell, 'America/New_York'))).toEqual(
			Array(3).fill('2026-07-01'),
		);
	});

	test('is read without the marks that nobody sees', async () => {
		expect(await priceOf([LINE], [{ markup: '\u200b15', margin: '\u200b\t' }])).toBe(115);
	});

	test('that only n8n has filled in makes no rule, and no error', async () => {
		expect(
			await priceOf([LINE], [{ id: 1, row_number: 2, createdAt: 'x', updatedAt: 'x' }], {
				markup: 1,
			}),
		).toBe(101);
	});
});

test.each([
	['1month', 1],
	['One-Year', 12],
	['1year', 12],
	['3 year', 36],
	['3years', 36],
	['paid monthly', undefined],
	['monthly payment', undefined],
	['semi-annual', undefined],
	['annual payment', undefined],
])('the term in %j is %s', (prose, months) => {
	expect(termIn(prose)).toBe(months);
});

test("a publisher whose name only begins like Microsoft's sells in the marketplace", () => {
	expect(kindOf({ publisher: 'Microsoft Experts Ltd', term: '', productId: 'CFQ7' })).toBe(
		'marketplace',
	);
});

describe('a line is priced', () => {
	test('with spaces around its values, and with a needed column first', async () => {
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
		const text = JSON.stringify({ Currency: 'EUR', ...CONTOSO, ...LINE, TaxTotal: 0, Total: 100 });
		expect(await priceOf([], MONTHLY, { files: [[[{ text }]]] })).toBe(300);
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

	test.each([
		[0, 1.01, 30],
		[1.01, 0, 30],
		[0, 1.02, null],
		[1.02, 0, null],
	])(
		'with a unit price of %d yen and an effective one of %d as %j',
		async (unit, effective, price) => {
			expect(
				await priceOf(
					[license('new', unit, ...JULY, effective, 1, effective, { Currency: 'JPY' })],
					MONTHLY,
				),
			).toBe(price);
		},
	);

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
		const rules = ['B', 'A'].map((name) => ({ product: `${name} - US East`, markup: 1 }));
		expect(await lineOf(usage, rules)).toMatchObject({
			description: expect.stringMatching(/^Plan A,/),
			rule: 'A - US East: markup 1%; B - US East: markup 1%',
		});
		expect((await lineOf(usage, rules.slice(0, 1))).rule).toBe('B - US East: markup 1%');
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

describe('the changes since the last bill', () => {
	const changesOf = async (previous, lines) =>
		(await billOf(lines, [], { markup: 0, previous })).changes.map(({ reason, amount }) => [
			reason,
			amount,
		]);
	const cycle = (from, to, seats, cost = 10 * seats) =>
		license('cycleCharge', 10, from, to, 10, seats, cost);

	test.each([
		[
			'February and March are alike',
			cycle('2026-02-01', '2026-02-28', 1),
			cycle('2026-03-01', '2026-03-31', 2),
			[['seats', 10]],
		],
		[
			'four days more are not',
			cycle('2026-02-02', '2026-02-28', 1),
			cycle('2026-03-01', '2026-03-31', 2),
			[['oneOff', 10]],
		],
		[
			'charges without an end are alike',
			cycle('2026-02-01', '', 1),
			cycle('2026-03-01', '', 2),
			[['seats', 10]],
		],
		['no seats have no price to compare', cycle(...JULY, 0), cycle(...JULY, 2), [['seats', 20]]],
	])('%s', async (_, before, now, changes) => {
		expect(await changesOf([before], [now])).toEqual(changes);
	});
});

test('customers who share a domain are named by their other domain or their ID, ten at most', async () => {
	const lines = Array.from({ length: 11 }, (_, index) => ({
		...LINE,
		CustomerId: `id${99 - index}`,
	}));
	const nobody = { ...LINE, CustomerId: '' };
	expect(
		await failureOf(billOf([...lines, nobody], [{ customer: 'contoso.example', markup: 1 }])),
	).toMatch(/has 11 such customers \| Name one of them: id89, id90, (id9\d, ){7}id98\.$/);
});
