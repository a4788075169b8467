const { REAL_MONTH, YEAR, azure, license } = require('../../simulator/charges');
const { guid } = require('../../simulator/data');
const { SCENARIOS } = require('../../support/billingScenarios');
const { expectLaws, months, seatsTakenBack } = require('../../support/billLaws');
const { fc } = require('../helpers');
const { CONTOSO, billOf, billsOf, failureOf } = require('./billHelpers');

const AT_15 = [{ monthlyPrice: 15 }];
const JUNE = ['2021-06-18', '2021-07-17'];
const month = (fields, subtotal = 100) =>
	license('cycleCharge', 10, ...JUNE, 10, 10, subtotal, fields);
const outline = ({ lines }) => lines.map(({ quantity, price }) => [quantity, price]);

test.each(SCENARIOS)(
	"Microsoft's scenario of %s gives the right bill",
	async (_, lines, cost, expected) => {
		const bill = await billOf(lines, AT_15);
		expect([bill.cost, outline(bill)]).toEqual([cost, expected]);
		expect(await billOf(lines, [], { markup: 0 })).toMatchObject({
			cost,
			price: cost,
			profit: 0,
			isComplete: true,
		});
	},
);

test('a real month is a bill that a customer can read', async () => {
	const rules = [
		{ customer: 'Contoso', reference: 'C-1001' },
		{ product: 'Microsoft 365 E3', monthlyPrice: 38 },
		{ product: 'CFQ7TTC0LFLZ:2', monthlyPrice: '57.00' },
		{ product: 'azure', retailMarkup: 0 },
		{ product: 'Project Plan 3', margin: 20 },
	];
	const { lines, ...bill } = await billOf(REAL_MONTH, rules, { markup: 25 });
	expect(
		lines.map(({ description, kind, quantity, unitPrice, cost, price }) => [
			description,
			kind,
			quantity,
			unitPrice,
			cost,
			price,
		]),
	).toEqual([
		['Dynamics 365 Guides Trial, 25 trial seats, 20 Nov to 19 Dec', 'license', 25, 0, 0, 0],
		['Microsoft 365 Business Basic, 20 seats, 1 Nov to 30 Nov', 'license', 20, 6, 96, 120],
		[
			'Microsoft 365 Business Basic, 4 seats moved to another product, 16 Nov to 30 Nov',
			'license',
			-4,
			3,
			-9.6,
			-12,
		],
		[
			'Microsoft 365 Business Premium, 4 seats moved here, 16 Nov to 30 Nov',
			'license',
			4,
			11,
			35.2,
			44,
		],
		['Microsoft 365 Business Standard, 10 seats, 1 Nov to 30 Nov', 'license', 10, 12.5, 100, 125],
		[
			'Microsoft 365 Business Standard, 5 seats added, 16 Nov to 30 Nov',
			'license',
			5,
			6.25,
			25,
			31.25,
		],
		['Microsoft 365 E3, 60 seats, 1 Nov to 30 Nov', 'license', 60, 38, 1555.2, 2280],
		['Microsoft 365 E5, 5 seats, 1 Nov to 30 Nov', 'license', 5, 57, 228, 285],
		['Project Plan 3, 2 seats, 9 Nov 2026 to 8 Nov 2027', 'license', 2, 360, 576, 720],
		['Visio Plan 2, 3 seats, 1 Nov to 30 Nov', 'license', 3, 15, 36, 45],
		['Visio Plan 2, 3 seats canceled, 4 Nov to 30 Nov', 'license', -3, 13.5, -32.4, -40.5],
		['Azure plan, usage, 1 Nov to 30 Nov', 'azure', 1, 780, 667.5, 780],
		[
			'Reserved VM Instance - US East, reservation, 1 Nov to 30 Nov',
			'reservation',
			1,
			175,
			140,
			175,
		],
		[
			'Virtual Machines Dv5 Series - US East, credit, 1 Nov to 30 Nov',
			'credit',
			1,
			-29.41,
			-25,
			-29.41,
		],
	]);
	expect(bill).toEqual({
		invoiceId: 'G000000104',
		billId: expect.stringMatching(/^G000000104-/),
		payer: CONTOSO.CustomerId,
		status: 'ready',
		summary: expect.stringMatching(/^Contoso .* comes to 4,523.34 EUR\. It is ready to book\.$/),
		alreadyBilled: null,
		difference: null,
		customerId: CONTOSO.CustomerId,
		customerName: 'Contoso',
		customerDomain: 'contoso.example',
		owner: 'customer',
		currency: 'EUR',
		cost: 3391.9,
		price: 4523.34,
		profit: 1131.44,
		isComplete: true,
		review: null,
		reference: 'C-1001',
		unusedRules: [],
	});
	expect(lines[6]).toMatchObject({
		sku: 'CFQ7TTC0LFLX:0001',
		subscriptionId: guid('Microsoft 365 E3'),
		from: '2026-11-01',
		to: '2026-11-30',
		rule: 'Microsoft 365 E3: 38 a month',
		isBelowCost: false,
		problem: null,
	});
	expect([lines[11].sku, lines[11].rule, lines[0].rule, lines[8].rule]).toEqual([
		null,
		'azure: retail markup 0%',
		'Default Markup 25%',
		'Project Plan 3: margin 20%',
	]);
});

const FROM_20 = ['2021-06-20', '2021-07-17'];
const change = (type, before, after, fields) => [
	license(type, 30, ...FROM_20, -28, before, -28 * before, fields),
	license(type, 30, ...FROM_20, 28, after, 28 * after, fields),
];
const free = (type, ...quantities) =>
	quantities.map((quantity) => license(type, 0, ...FROM_20, 0, quantity, 0));
const e5 = (unitPrices, references) =>
	[8, 2].map((price, index) =>
		license('new', unitPrices[index], ...JUNE, price, 10, 10 * price, {
			ReferenceId: references[index],
		}),
	);

test.each([
	['parts with the whole unit price', e5([10, 10], ['a', 'a']), [[10, 150]]],
	['parts with their own unit prices and references', e5([8, 2], ['a', 'b']), [[10, 150]]],
	[
		'equal parts of one reference',
		[month({ ReferenceId: '{"id":"a","v":1}' }), month({ ReferenceId: { id: 'a', v: 2 } })],
		[[10, 150]],
	],
	[
		'the same change twice on one day',
		[
			...change('addQuantity', 10, 12, { ReferenceId: 'a' }),
			...change('removeQuantity', 12, 10),
			...change('addQuantity', 10, 12, { ReferenceId: 'b' }),
		],
		[
			[4, 56],
			[-2, -28],
		],
	],
	[
		'the same change twice without references',
		[1, 2].flatMap(() => change('addQuantity', 10, 12, { ReferenceId: '' })),
		[[4, 56]],
	],
	['seats of a free product, added', free('addQuantity', 12, 10), [[2, 28]]],
	['seats of a free product, removed', free('removeQuantity', 8, 12), [[-4, -56]]],
	['a free product, canceled', free('cancelImmediate', 5), [[-5, -70]]],
	[
		'a refund with a negative quantity',
		[license('convert', 30, ...FROM_20, 28, -5, -140)],
		[[-5, -70]],
	],
	[
		'a whole refund on the next day',
		[license('cancelImmediate', 30, '2021-06-19', JUNE[1], -30, 1, -30)],
		[[-1, -15]],
	],
	[
		'a promotion on a part of a month',
		[license('new', 30, ...FROM_20, 25.2, 1, 25.2, { PromotionId: 'P' })],
		[[1, 14]],
	],
	[
		'a part of a cycle that began on a 31st',
		[
			license('new', 28, '2021-02-14', '2021-02-27', 12, 1, 12, {
				SubscriptionStartDate: '2021-01-31',
				PromotionId: 'P',
			}),
		],
		[[1, 7.5]],
	],
	[
		'a part of a cycle that began on a 29th',
		[
			license('new', 30, '2021-02-13', '2021-02-27', 15, 1, 15, {
				...YEAR,
				SubscriptionStartDate: '2020-11-29',
			}),
		],
		[[1, 7.5]],
	],
	[
		'three prepaid years, by their dates',
		[
			license('new', 360, JUNE[0], '2024-06-17', 360, 1, 360, {
				TermAndBillingCycle: '',
				BillingFrequency: 'OneTime',
				SubscriptionStartDate: '6/18/2021 12:00:00 AM',
				SubscriptionEndDate: '2024-06-17',
			}),
		],
		[[1, 540]],
	],
	[
		'a triennial cycle',
		[
			license('extendTerm', 360, JUNE[0], '2024-06-17', 360, 1, 360, {
				BillingFrequency: 'Triennial',
			}),
		],
		[[1, 540]],
	],
	[
		'amounts as text, and only a quantity',
		[
			month({
				BillableQuantity: null,
				Quantity: '10',
				Subtotal: '100.00',
				UnitPrice: '10',
				ChargeType: 'CycleCharge',
				UnitType: 'Seats',
			}),
		],
		[[10, 150]],
	],
])('%s are priced by seat', async (_, lines, expected) => {
	expect(outline(await billOf(lines, AT_15))).toEqual(expected);
});

test.each([
	[month(), [{ monthlyPrice: '$15' }], "its rule's price is not in EUR"],
	[month({ ChargeType: 'somethingNew' }), AT_15, 'its charge type "somethingnew" is not known'],
	[month({ BillingFrequency: 'Weekly' }), AT_15, 'its billing cycle is not known'],
	[
		month({ BillingFrequency: '', TermAndBillingCycle: '' }),
		AT_15,
		'its billing cycle is not known',
	],
	[month({ ChargeEndDate: '0001-01-01T00:00:00' }), AT_15, 'it has no period'],
	[month({ ChargeStartDate: '' }), AT_15, 'it has no period'],
	[month({ BillingFrequency: undefined }), AT_15, 'its billing cycle is not known'],
	[
		month({ ChargeStartDate: '2021-06-19' }),
		AT_15,
		"its dates contradict Microsoft's own proration",
	],
	[
		month({ ChargeStartDate: '2021-07-18', EffectiveUnitPrice: 0 }),
		AT_15,
		"its dates contradict Microsoft's own proration",
	],
	[
		month({ ChargeStartDate: '2021-05-18', PromotionId: 'P' }),
		AT_15,
		"its dates contradict Microsoft's own proration",
	],
	[free('convert', 5)[0], AT_15, 'it is free, and does not show whether seats come or go'],
	[azure('Storage', 100), AT_15, 'its rule has a monthly price, and it has no seats'],
	[month({ BillableQuantity: 1.5 }), AT_15, 'its rule has a monthly price, and it has no seats'],
	[month({ UnitType: '1 GB' }), AT_15, 'its rule has a monthly price, and it has no seats'],
	[
		azure('Storage', 100, { PriceAdjustmentDescription: '["15,0 % Partnerguthaben"]' }),
		[{ retailMarkup: 0 }],
		'its partner earned credit cannot be read',
	],
	[
		azure('Storage', 100, { PriceAdjustmentDescription: '100% PEC' }),
		[{ retailMarkup: 0 }],
		'its partner earned credit cannot be read',
	],
	[
		month({ TermAndBillingCycle: '' }),
		[{ term: 'P1Y', markup: 5 }],
		'a price rule goes by its term, which is not known',
	],
	[
		month({ ChargeStartDate: '' }),
		[{ from: '2021-01-01', markup: 5 }],
		'a price rule goes by its first day, which is not known',
	],
	[month(), [], "no price rule is for it, and 'Default Markup' is blank"],
])(
	'a line that cannot be priced keeps its cost, and its bill has no price (%#)',
	async (line, rules, problem) => {
		const bill = await billOf(
			[line, month({ SkuName: 'Zeta', SkuId: '0009' })],
			[...rules, { product: 'Zeta', markup: 10 }],
		);
		expect(bill).toMatchObject({
			cost: line.Subtotal + 100,
			price: null,
			profit: null,
			isComplete: false,
		});
		expect(bill.lines.filter((one) => one.problem)).toMatchObject([
			{
				cost: line.Subtotal,
				price: null,
				unitPrice: null,
				isBelowCost: false,
				problem: `It has no price, because ${problem}.`,
			},
		]);
		expect(bill.review).toMatch(/^Contoso \(contoso.example\):\n.*: It has no price/);
		expect((await billOf([line], [], { markup: 10 })).isComplete).toBe(true);
	},
);

test.each([
	['["15.0% Partner earned credit for services managed"]', 100],
	['["100.0% Tier 1 Discount", "10,0 % partner-earned credit"]', 94.44],
	['Partner earned credit applied', 100],
	['["115% other"]', 85],
	['', 85],
])(
	'with the adjustment %j, Azure at a cost of 85 retails at %d',
	async (PriceAdjustmentDescription, price) => {
		expect(
			(await billOf([azure('Storage', 85, { PriceAdjustmentDescription })], [{ retailMarkup: 0 }]))
				.price,
		).toBe(price);
	},
);

const OTHER = { ProductId: 'X1' };
test.each([
	[{ PublisherName: 'Contoso Software' }, 'marketplace'],
	[{ PublisherName: 'Microsoft' }, 'license'],
	[{ PublisherName: 'Not Microsoft' }, 'marketplace'],
	[{ PublisherName: '' }, 'license'],
	[{ PublisherName: 'Microsoft Experts Ltd' }, 'marketplace'],
	[
		{ ...OTHER, TermAndBillingCycle: '1 Year Prepaid', ReservationOrderId: guid('r') },
		'reservation',
	],
	[{ ...OTHER, TermAndBillingCycle: '3 Years Savings Plan' }, 'reservation'],
	[{ ...OTHER, TermAndBillingCycle: '1 Year Subscription' }, 'software'],
	[{ ProductId: 'dg7gmgf0dvsv' }, 'software'],
	[OTHER, 'license'],
	[{ ...OTHER, TermAndBillingCycle: '', ChargeEndDate: '' }, 'software'],
	[{ ...OTHER, TermAndBillingCycle: '' }, 'azure'],
	[{ ProductId: 'DZH318Z0BQ4B', TermAndBillingCycle: 'Data stored' }, 'azure'],
	[{ ...OTHER, TermAndBillingCycle: 'Data stored' }, 'other'],
])('a line with %j is of the kind %s', async (fields, kind) => {
	expect((await billOf([month(fields)], [], { markup: 0 })).lines).toMatchObject([
		{ kind, quantity: /license|software|market/.test(kind) ? 10 : 1 },
	]);
});

test("a price is rounded once, to the currency's smallest unit, and its unit price gives it again", async () => {
	const priced = async (lines, markup) =>
		(await billOf(lines, [], { markup })).lines.map(({ unitPrice, price }) => [unitPrice, price]);
	expect(
		await priced([month({}, 1.005), license('cancelImmediate', 1, ...JUNE, -1, 1, -1.005)], 0),
	).toEqual([
		[0.101, 1.01],
		[1.01, -1.01],
	]);
	expect(await priced([month({ Currency: 'jpy', BillableQuantity: 3 }, 1000)], 0.05)).toEqual([
		[333.7, 1001],
	]);
	expect(await priced(Array(3).fill(azure('Storage', 0.01)), 40)).toEqual([[0.04, 0.04]]);
	expect(await priced([azure('Storage', 1e-7), azure('Storage', 1e21)], 0)).toEqual([[1e21, 1e21]]);
});

test('a charge that sells at a loss is marked, and a refund is not', async () => {
	const bill = await billOf([month({}, 150.01), ...change('removeQuantity', 12, 10)], AT_15);
	expect([bill.isComplete, bill.lines.map(({ isBelowCost }) => isBelowCost), bill.review]).toEqual([
		true,
		[true, false],
		`Contoso (contoso.example):\nMicrosoft 365 Business Standard, 10 seats, 18 Jun to 17 Jul: It sells below cost, for 150.00 EUR against 150.01 EUR. Check its price rule.\nThe bill ${bill.billId} for the invoice G000000104 comes to 122.00 EUR.`,
	]);
	expect((await billOf([month({}, 150.004)], AT_15)).review).toBe(null);
});

test('each owner and currency has a bill, in the order of their names, and the sum is checked against the invoice', async () => {
	const nobody = { CustomerId: '', CustomerDomainName: '', CustomerName: '' };
	const lines = [
		month(nobody, 1),
		month({ ...nobody, CustomerName: 'Gone' }, 2),
		month({ Currency: 'USD' }, 4),
		month({}, 8),
		month({ CustomerId: '' }, 16),
		month({ ...nobody, CustomerId: guid('A'), CustomerName: 'Alpha' }, 32),
	];
	const bills = await billsOf(lines, [], { markup: 0 });
	expect(
		bills.map(({ owner, customerName, currency, cost, review }) => [
			owner,
			customerName,
			currency,
			cost,
			review,
		]),
	).toEqual([
		['customer', 'Alpha', 'EUR', 32, null],
		['customer', 'Contoso', 'EUR', 24, null],
		['customer', 'Contoso', 'USD', 4, null],
		['partner', null, 'EUR', 1, null],
		[
			'unknown',
			'Gone',
			'EUR',
			2,
			expect.stringMatching(/^Gone:\nMicrosoft does not say which customer this is\. Look/),
		],
	]);
	const inEuros = lines.filter((line) => !line.Currency);
	const request = (total) => ({
		markup: 0,
		customer: { domain: 'contoso.example' },
		invoice: { total, taxRates: [10] },
	});
	expect(await billsOf(inEuros, [], request(64.93))).toMatchObject([
		{ cost: 24, invoiceTaxRate: 10 },
	]);
	expect(await failureOf(billsOf(inEuros, [], request(70)))).toContain('The lines come to 59');
	expect(await failureOf(billsOf([month({ TaxTotal: 1 })], [], request(110)))).toContain(
		'The lines come to 100',
	);
	expect(await billsOf(lines, [], { customer: { id: guid('none') } })).toEqual([]);
});

test.each([
	...['Subtotal', 'TaxTotal', 'Total'].map((column) => [
		{ [column]: 'n/a', ...(column === 'Subtotal' && { Total: 1 }) },
		`Line 1 has a '${column}' that cannot be read: "n/a" | Nothing is returned`,
	]),
	[{ Currency: '' }, "Line 1 has a 'Currency'"],
	[{ ChargeType: undefined }, "no column 'ChargeType', which a bill needs"],
	[{ Currency: undefined }, "no column 'Currency'"],
	[{ CustomerId: undefined }, "no column 'CustomerId', which a bill needs"],
])('a line with %j gives no bills', async (fields, words) => {
	expect(await failureOf(billsOf([month(fields)]))).toContain(words);
});

describe('the laws', () => {
	test('costs add up to the invoice, changes to the difference, and no order changes anything', async () => {
		const priced = ({ lines, rules, previous }) => billsOf(lines, rules, { markup: 9, previous });
		const property = fc.asyncProperty(months, async ({ month, reordered }) =>
			expectLaws(month.lines, {
				bills: await priced(month),
				reordered: await priced(reordered),
				atCost: await billsOf(month.lines, [], { markup: 0 }),
			}),
		);
		await fc.assert(property, { numRuns: 60 });
	});

	test('seats that are added and taken back on one day cost nothing', async () => {
		const property = fc.asyncProperty(seatsTakenBack, async ({ lines, rules }) =>
			expect((await billOf(lines, rules)).price).toBe(0),
		);
		await fc.assert(property, { numRuns: 60 });
	});
});
