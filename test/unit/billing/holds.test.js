const { YEAR, azure, license } = require('../../simulator/charges');
const { guid } = require('../../simulator/data');
const { fc } = require('../helpers');
const { CONTOSO, billOf, billsOf } = require('./billHelpers');

const JULY = ['2026-07-01', '2026-07-31'];
const seats = (more) => license('cycleCharge', 10, ...JULY, 10, 10, 100, { ...YEAR, ...more });
const NAME = seats().SkuName;
const FABRIKAM = {
	CustomerId: guid('Fabrikam'),
	CustomerName: 'Fabrikam',
	CustomerDomainName: 'fabrikam.example',
};
const E3 = { ProductId: 'CFQ7TTC0LFLX', SkuName: 'Microsoft 365 E3' };
const reviewsOf = async (lines, rules) =>
	(await billsOf(lines, rules, { markup: 15 })).map(({ review }) => review);
const isHeld = async (...args) => (await reviewsOf(...args)).map(Boolean);

test('a held bill says why, with the cure, the invoice and the amount', async () => {
	const refund = license('cancelImmediate', 286.42, ...JULY, -286.42, 10, -2864.2);
	expect([
		...(await reviewsOf([refund], [])),
		...(await reviewsOf([seats({ BillingFrequency: 'Weekly' })], [{ monthlyPrice: 15 }])),
		...(await reviewsOf(
			[seats({ ChargeType: 'customerCredit', Subtotal: -5 })],
			[{ monthlyPrice: 15 }],
		)),
		...(await reviewsOf(
			[seats(), { ...refund, ...E3, Subtotal: -90 }],
			[{ product: E3.SkuName, markup: 20 }],
		)),
	]).toEqual([
		expect.stringMatching(
			/^Contoso \(contoso.example\):\nThe bill is below zero, which accounting systems refuse. Issue a credit note for it.\nThe bill \S+ for the invoice G000000104 comes to -3,293.83 EUR\.$/,
		),
		expect.stringMatching(
			/not known\. Give it a price rule with a markup, or bill it by hand\.\nThe bill \S+ for the invoice G000000104 has no price, and costs you 100.00 EUR\.$/,
		),
		expect.stringContaining("Add a price rule with a markup for the product 'credit'"),
		expect.stringContaining(
			':\nThe whole bill is below its cost of 10.00 EUR. Check its price rules.\nThe bill',
		),
	]);
});

test('a bill at cost is not held for what rounding takes, and no list of reasons is endless', async () => {
	const plans = Array.from({ length: 23 }, (_, index) =>
		azure('Storage', 1.004, {
			SubscriptionDescription: `Plan ${index}`,
			SubscriptionId: `p${index}`,
		}),
	);
	expect((await billOf(plans, [], { markup: 0 })).review).toBeNull();
	expect((await billOf(plans, [])).review.split('\n').slice(21)).toEqual([
		'There are 3 more like these.',
		expect.stringMatching(/^The bill/),
	]);
});

test("a bill without the reference that others have is held, but not the partner's own", async () => {
	const lines = [
		seats(),
		seats(FABRIKAM),
		seats({ CustomerId: '', CustomerName: '', CustomerDomainName: '', Subtotal: -5 }),
	];
	expect(await reviewsOf(lines, [{ customer: 'Contoso', reference: 7 }])).toEqual([
		null,
		expect.stringContaining("It has no 'reference', and other bills have one. Add a price rule"),
		null,
	]);
	expect(await isHeld(lines, [{ customer: 'Dormant', reference: 7 }])).toEqual([
		false,
		false,
		false,
	]);
});

test.each([
	...[
		'Contoso Ltd.',
		'Contoso',
		'contoso, ltd',
		'Contosso Ltd',
		'Cnotoso Limited',
		'The Contoso Company',
		'Cöntoso S.A.',
		'contoso.onmicrosoft.com',
		'www.contoso.de',
		'contso.example',
		'Northwind; Contoso Ltd',
		CONTOSO.CustomerId.slice(1),
		CONTOSO.CustomerId.replace(/.$/, (last) => (last === '0' ? '1' : '0')),
	].map((customer) => [{ customer }, true]),
	...['Northwind', 'Contoso Pharmaceuticals', 'Cantata Ltd', 'Ltd', guid('dormant')].map(
		(customer) => [{ customer }, false],
	),
	[{ customer: 'Contoso Ltd.', to: '2026-06-30' }, false],
	[{ customer: 'Contoso Ltd.', from: '2026-08-01' }, false],
	[{ customer: 'Contoso Ltd.', termsFrom: '2026-08-01' }, false],
	[{ customer: 'Contoso Ltd.', from: '2026-07-31', to: '2026-07-31' }, true],
])('that the rule %j holds the bill of Contoso Ltd, and no other, is %s', async (rule, holds) => {
	const lines = [seats({ CustomerName: 'Contoso Ltd' }), seats(FABRIKAM)];
	expect(await isHeld(lines, [{ ...rule, markup: 5 }])).toEqual([holds, false]);
});

test.each([
	['Branch 12', 'Branch 13', false],
	['Branch 12', 'Brnach 12', true],
	['Branch', 'Branch 2', true],
	['ABC', 'ABD', false],
	['ABCD', 'ABDC', true],
	['ABCD', 'ABD', true],
	['ABCDEF', 'ABXDEY', false],
	['ABCDEF', 'ABDXEF', false],
	['ABCDEF', 'ABXCEF', false],
	['ABCDEF', 'BACDEX', false],
	['Ltd', 'Inc', false],
	['Its new name', 'Contoso GmbH', true],
	['ABCDEFG', 'ABXDEFY', true],
])('that the customer %s resembles a rule for %s is %s', async (CustomerName, customer, holds) => {
	expect(await isHeld([seats({ CustomerName })], [{ customer, markup: 5 }])).toEqual([holds]);
});

test('each stray rule is held against a customer, and a customer without an ID is no stranger', async () => {
	const rules = ['Northwind', 'Contoso Ltd', 'Contoso AG'].map((customer) => ({
		customer,
		markup: 5,
	}));
	const [bill] = await billsOf([seats()], rules, { markup: 15 });
	expect(bill.review).toContain('The price rule "Contoso AG: markup 5%" is for nobody');
	const nameless = await billOf([seats({ CustomerId: '' })], [{ customer: 'Contoso', markup: 5 }]);
	expect(nameless.unusedRules).toEqual([]);
});

test('a price of its own tells a customer from one like it, and a reference only from one that has another', async () => {
	const [alike, reference] = [
		{ customer: 'Contoso GmbH', markup: 5 },
		{ customer: 'contoso.example', reference: 1 },
	];
	expect([
		...(await reviewsOf([seats()], [alike, reference])),
		...(await reviewsOf([seats()], [{ ...alike, reference: 2 }, reference])),
		...(await reviewsOf([seats()], [alike, { customer: 'contoso.example', markup: 15 }])),
	]).toEqual([
		expect.stringContaining(
			`The price rule "Contoso GmbH: markup 5%" is for nobody on the invoice, and may be meant for this customer. Write the customer's ID`,
		),
		null,
		null,
	]);
});

test.each([
	...['Business Standard', 'SPE_E3', 'Office 365 Business Premium'].map((product) => [
		{ customer: 'Contoso', product },
		true,
	]),
	...[
		'Business Standard',
		'M365 Business Std',
		'Microsoft365 BusinessStandard',
		'Microsoft 356 Business Standard',
		'Microsoft 365 Buisness Standart',
	].map((product) => [{ product }, true]),
	...['Microsoft 365 Business Basic', `${NAME} (no Teams)`, 'O365 Business Standard', 'SPE_E3'].map(
		(product) => [{ product }, false],
	),
	...['CFQ7TTC0LH18:0001', guid('gone'), E3.SkuName].map((product) => [
		{ customer: 'Contoso', product },
		false,
	]),
	[{ customer: 'Contoso', product: 'Old name', to: '2026-06-30' }, false],
	[{ customer: 'Contoso', product: 'Old name', term: 'P1M' }, false],
])(
	'that the rule %j holds a bill whose seats fall to Default Markup is %s',
	async (rule, holds) => {
		expect(
			await isHeld([seats(), seats({ ...FABRIKAM, ...E3 })], [{ ...rule, monthlyPrice: 14 }]),
		).toEqual([holds, false]);
	},
);

test.each([
	['Microsoft 365 E5', 'Microsoft 365 E3', false],
	['Visio Plan 1', 'Visio Plan 2', false],
	['Visio P2', 'Visio Plan 2', true],
	['Visio P1', 'Visio Plan 1', true],
	['O365 E3', 'Office 365 E3', true],
	['D365 Sales', 'Dynamics 365 Sales', true],
	['Project S', 'Project Standard', false],
	['Project EU', 'Project ESU', false],
	['Storage 100 GB', 'Storage 500 GB', false],
])('that a general rule for %s holds %s is %s', async (product, SkuName, holds) => {
	expect(await isHeld([seats({ SkuName })], [{ product, monthlyPrice: 14 }])).toEqual([holds]);
});

test('a name that is on no line holds only the seats that it would have priced', async () => {
	const [own, general] = [{ customer: 'Contoso' }, {}].map((scope) => ({
		...scope,
		product: 'Business Standard',
		markup: 5,
	}));
	const bySku = { sku: 'CFQ7TTC0LDPB:0001', markup: 9 };
	expect(await reviewsOf([seats()], [own, bySku])).toEqual([
		expect.stringContaining(
			'names a product that is on no line, and may be meant for this one. If it is, write CFQ7TTC0LDPB:0001 there.',
		),
	]);
	expect([
		await isHeld([seats()], [own, { customer: 'Contoso', markup: 9 }]),
		await isHeld([seats()], [own, { customer: 'Contoso', ...bySku }]),
		await isHeld([seats()], [general, bySku]),
		await isHeld([seats()], [general, { customer: 'Contoso', markup: 9 }]),
		await isHeld(
			[azure('Storage', 5), seats({ ProductQualifiers: ['Trial'], Subtotal: 0 })],
			[own],
		),
	]).toEqual([[true], [false], [false], [false], [false]]);
});

test.each([
	[{ sku: 'CFQ7TTC0LDPB:0001' }, true],
	[{ product: NAME }, true],
	[{ sku: 'CFQ7TTC0LH18:0001' }, true],
	[{ sku: 'CFQ7TTC0LFLX:0001' }, false],
	[{ sku: 'CFQ7TTC0LDPB:002X' }, false],
	[{ subscriptionId: guid('gone') }, false],
])('that the rule %j holds an extended term is %s', async (rule, holds) => {
	const lines = [
		seats({ SkuId: '002X', SkuName: `${NAME} - Extended Service Term` }),
		seats(FABRIKAM),
		seats({ ...FABRIKAM, ...E3 }),
	];
	expect(await reviewsOf(lines, [{ ...rule, monthlyPrice: 14 }])).toEqual([
		holds
			? expect.stringMatching(/is in an extended term, .* Add a rule for CFQ7TTC0LDPB:002X\./)
			: null,
		null,
	]);
});

test('the unused rules are those of this month whose customer, reseller or name is on no line', async () => {
	const rules = [
		{ product: 'Visio' },
		{ reseller: 41 },
		{ customer: 'Gone' },
		{ customer: 'Gone', to: '2026-06-30' },
		{ product: 'Visio', from: '2026-08-01' },
		{ sku: 'CFQ7TTC0LH18:0001' },
		{ product: NAME },
		{ product: 'Storage' },
		{ reseller: 42 },
	].map((rule) => ({ ...rule, markup: 5 }));
	const lines = [
		seats(),
		seats({ ...E3, Tier2MpnId: 42 }),
		azure('Storage', 5),
		...[1, 2, 3].map(() => azure('Storage', -1, { ChargeType: 'customerCredit' })),
	];
	expect((await billOf(lines, rules, { markup: 15 })).unusedRules).toEqual([
		'Gone: markup 5%',
		'Visio: markup 5%',
		'reseller 41: markup 5%',
	]);
});

describe('one slip in a right sheet', () => {
	const LINES = [
		seats(),
		seats(E3),
		azure('Storage', 85, { ChargeStartDate: JULY[0] }),
		seats(FABRIKAM),
		seats({ ...FABRIKAM, ...E3 }),
	];
	const SHEET = [
		{
			customer: 'contoso.example',
			product: NAME,
			term: '1 year',
			monthlyPrice: '14.00',
			currency: 'EUR',
		},
		{ customer: 'Fabrikam', from: '2026-01-01', to: '2026-12-31', margin: '20%' },
		{ product: E3.SkuName, billingPlan: 'monthly', markup: '30%' },
		{ product: 'azure', retailMarkup: '5%' },
	];
	const letters = [...'abcdefghijklmnopqrstuvwxyz'];
	/** As a finger slips, on a word. A changed digit asks for another price. */
	const slipIn = (text) => {
		const places = [...text.matchAll(/(?<=[a-z])[a-z](?=[a-z])/gi)].map(({ index }) => index);
		const typos = places.flatMap((at) => [
			text.slice(0, at) + text.slice(at + 1),
			text.slice(0, at) + text[at + 1] + text[at] + text.slice(at + 2),
			...letters.map((letter) => text.slice(0, at) + letter + text.slice(at)),
		]);
		const habits = [
			text.toUpperCase(),
			` ${text}\u00a0`,
			`${text}.`,
			`${text}?`,
			`"${text}"`,
			'#N/A',
			'#REF!',
			'-',
			'x'.repeat(600),
			0.15,
		];
		return fc.oneof(fc.constantFrom(...habits), fc.constantFrom(text, ...typos));
	};
	const cells = SHEET.flatMap((row, index) => Object.keys(row).map((heading) => [index, heading]));
	const slips = fc.constantFrom(...cells).chain(([index, heading]) =>
		fc.oneof(
			slipIn(SHEET[index][heading])
				.filter((cell) => cell !== 0.15 || heading !== 'monthlyPrice')
				.map((cell) => SHEET.with(index, { ...SHEET[index], [heading]: cell })),
			slipIn(heading).map((written) =>
				SHEET.map(({ [heading]: cell, ...row }) => ({ ...row, [written]: cell })),
			),
		),
	);

	test('gives each bill as it was, or holds it, or is an error', async () => {
		const right = await billsOf(LINES, SHEET, { markup: 15 });
		expect(right.map(({ price, review }) => [price, review])).toEqual([
			[375, null],
			[250, null],
		]);
		const property = fc.asyncProperty(slips, async (sheet) => {
			const bills = await billsOf(LINES, sheet, { markup: 15 }).catch(({ cure }) => cure && []);
			for (const [index, { price, review }] of bills.entries())
				if (!review) expect(price).toBe(right[index].price);
		});
		await fc.assert(property, { numRuns: process.env.IS_MUTATING ? 100 : 2000 });
	});
});
