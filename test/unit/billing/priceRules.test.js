const { YEAR, azure, license } = require('../../simulator/charges');
const { guid } = require('../../simulator/data');
const { CONTOSO, billOf, billsOf, failureOf } = require('./billHelpers');

const LINE = license('cycleCharge', 10, '2026-07-01', '2026-07-31', 10, 10, 100, YEAR);
const priceBy = async (rules) => (await billOf([LINE], rules, { markup: 1 })).price;

test.each([
	[{ markup: '15%' }, 115],
	[{ ' Mark-Up (%) ': ' 12,5 % ', Note: 'agreed' }, 112.5],
	[{ MARKUP: '−10' }, 90],
	[{ markup: '0.5%' }, 100.5],
	[{ markup: 0 }, 100],
	[{ markup: -100 }, 0],
	[{ markup: 1 }, 101],
	[{ margin: 20, markup: '' }, 125],
	[{ json: { markup: 15 }, pairedItem: 0 }, 115],
	[{ 'Monthly Price': '12,50' }, 125],
	[{ monthly_price: '€12.50' }, 125],
	[{ monthlyPrice: '12.50 eur' }, 125],
	[{ monthlyPrice: 12.125, currency: ' eur' }, 121.25],
	[{ monthlyPrice: '9', currency: '€' }, 90],
	[{ monthlyPrice: 0 }, 0],
	[{ monthlyPrice: '1,250.00' }, 12_500],
	[{ monthlyPrice: '1.250,00 €' }, 12_500],
	[{ monthlyPrice: '1 250' }, 12_500],
	[{ monthlyPrice: "EUR 1'250.5" }, 12_505],
	[{ monthlyPrice: '1.001.250,00' }, 10_012_500],
	[{ monthlyPrice: '1,001,250.00' }, 10_012_500],
])('the rule %j gives %d for a cost of 100', async (rule, price) => {
	expect(
		await priceBy([{}, { customer: ' ', markup: null, currency: 'EUR', row_number: 2 }, rule]),
	).toBe(price);
});

test.each([
	...[CONTOSO.CustomerId.toUpperCase(), ' CONTOSO ', 'anna@Contoso.example'].map((customer) => [
		{ customer },
		true,
	]),
	...[
		LINE.SubscriptionId.toUpperCase(),
		'cfq7ttc0ldpb:1',
		'CFQ7TTC0LDPB:0001:CFQ7TTC0P0Q1',
		' microsoft 365  business standard',
		'Licences',
	].map((product) => [{ product }, true]),
	...['P1Y', '1 year', 'One-Year', 'Annual', 'yearly', 'year', '12 months', 12].map((term) => [
		{ term },
		true,
	]),
	...['P1M', 'monthly', 'month', '1 Month', '3 years', 'triennial', 36].map((term) => [
		{ term },
		false,
	]),
	...[
		'2026-07-01',
		'1 July 2026',
		46_204,
		'2026-07-01T00:00:00Z',
		'2026-06-30T22:00:00Z',
		new Date('2026-07-01'),
	].map((from) => [{ from }, true]),
	...['2026-07-02', '2026-07-01T22:00:00Z'].map((from) => [{ from }, false]),
	...[{ customer: 'Contoso Ltd' }, { product: 'Microsoft 365' }, { product: 'azure' }].map(
		(rule) => [rule, false],
	),
])('that a rule for %j holds is %s', async (rule, holds) => {
	expect(await priceBy([{ ...rule, markup: 50 }])).toBe(holds ? 150 : 101);
});

test('the rules come as text too, and an empty sheet is no rule', async () => {
	expect(
		await Promise.all(
			['[{"markup": 5}]', '{"markup": 5}', ' ', [{ id: 1, createdAt: 'today', markup: '' }]].map(
				priceBy,
			),
		),
	).toEqual([105, 105, 101, 101]);
});

test("a customer's rule wins, then the narrower product, a term and the latest day", async () => {
	const customer = 'Contoso';
	const ranked = [
		{ customer, product: LINE.SubscriptionId },
		{ customer, product: 'CFQ7TTC0LDPB:0001' },
		{ customer, product: LINE.SkuName },
		{ customer, product: 'license' },
		{ customer, term: 'P1Y' },
		{ customer, from: '2026-07-01' },
		{ customer, from: '2026-01-01' },
		{ customer },
		{ product: LINE.SubscriptionId },
		{},
	].map((rule, index) => ({ ...rule, markup: 10 + index }));
	for (const [index, { markup }] of ranked.entries())
		expect(await priceBy(ranked.slice(index).reverse())).toBe(100 + markup);
});

test('each rule goes only to the lines that it suits', async () => {
	const usage = [
		azure('Storage', 85),
		azure('Network', 8.5),
		azure('Storage', 850, { ChargeStartDate: '2026-11-20', ChargeEndDate: '2026-11-25' }),
	];
	const prices = async (lines, rules) =>
		(await billOf(lines, rules, { markup: 0 })).lines.map(({ price, rule }) => [price, rule]);
	expect(await prices([LINE, ...usage], [{ retailMarkup: 10 }])).toEqual([
		[100, 'Default Markup 0%'],
		[1221, 'Everything: retail markup 10%'],
	]);
	expect(await prices(usage, [{ customer: 'Contoso', markup: 10 }, { retailMarkup: 0 }])).toEqual([
		[1037.85, 'Contoso: markup 10%'],
	]);
	expect(
		await prices(usage, [
			{ from: '2026-11-20', markup: 100 },
			{ product: 'Network - US East', markup: -100 },
			{ term: 'P1M', markup: 5 },
		]),
	).toEqual([
		[1785, 'Default Markup 0%; Network - US East: markup -100%; from 2026-11-20: markup 100%'],
	]);
	expect(
		await prices(
			[{ ...LINE, ChargeType: 'customerCredit', Subtotal: -10 }],
			[{ monthlyPrice: 15 }],
		),
	).toEqual([[-10, 'Default Markup 0%']]);
	expect(
		await prices(
			[LINE],
			[
				{ term: 'P1Y', monthlyPrice: '$20' },
				{ term: 'P1Y', monthlyPrice: '£12' },
				{ term: 'P1Y', monthlyPrice: '€15' },
			],
		),
	).toEqual([[150, 'a term of 12 months: 15 EUR a month']]);
	expect(
		(await billOf([LINE], [{ monthlyPrice: '$20' }, { monthlyPrice: '£12' }])).isComplete,
	).toBe(false);
});

test.each([
	[{ markup: 'lots' }, `'markup' cannot be "lots" | Write a percentage, e.g. 15%.`],
	[{ markup: -101 }, `'markup' cannot be "-101"`],
	[{ margin: 100 }, 'Write a percentage below 100,'],
	[{ markup: 0.15 }, 'That may mean 15% or 0.15%.'],
	[{ retailMarkup: '-0,05' }, 'That may mean -5% or -0.05%.'],
	...['1,250', '1.250', 'ask', '-5', -5, '12 each', '5.5.5', '1,25.00'].map((monthlyPrice) => [
		{ monthlyPrice },
		`'monthlyPrice' cannot be "${monthlyPrice}" | Write an amount`,
	]),
	[
		{ monthlyPrice: '€5', currency: 'USD' },
		'its price "€5" is not in its currency "USD" | Correct one',
	],
	[{ monthlyPrice: 5, currency: 'euro' }, `'currency' cannot be "euro" | Write its three letters`],
	[{ markup: 5, margin: 5 }, "it has both 'markup' and 'margin' | Keep one."],
	[{ markup: 5, Markup: 6 }, "it has two columns 'markup' | Keep one."],
	[
		{ customer: 'Contoso', Price: 12 },
		'it has no price | Fill one in, or delete the row. A rule has the columns',
	],
	[{ customer: 'Contoso', product: 'azure', reference: 7 }, 'it has no price'],
	[{ reference: 7 }, 'it has a reference and no customer | Fill in the customer.'],
	[{ term: 'P2Y', markup: 5 }, `'term' cannot be "P2Y" | Write 1 month`],
	[{ term: 112, markup: 5 }, "'term' cannot be"],
	[{ from: '01/02/2026', markup: 5 }, "'from' is ambiguous"],
])('the rule %j cannot be read', async (rule, words) => {
	const failure = await failureOf(priceBy([{ markup: 5 }, rule]));
	expect(failure).toContain('The price rule in row 2 cannot be read: ');
	expect(failure).toContain(words);
});

test.each([
	[[{ markup: 'x', row_number: 14 }], 'in row 14 cannot'],
	[
		[{ Kunde: 'Contoso', Aufschlag: 5 }],
		'no column that is known: "Kunde, Aufschlag" | A rule has the columns customer, product, term, from and reference, and one of markup, margin, monthlyPrice, retailMarkup.',
	],
	...['markup 5', null, [{ markup: 5 }, 5]].map((rules) => [
		rules,
		"'Price Rules' is not a list of rows",
	]),
	[
		[
			{ customer: 'Contoso', markup: 5 },
			{ customer: 'contoso.example', markup: 6 },
		],
		'The price rules in row 1 and row 2 tie for "Microsoft 365 Business Standard": "Contoso: markup 5%" and "contoso.example: markup 6%" | Delete one',
	],
	[
		[
			{ customer: 'Contoso', reference: 1 },
			{ customer: 'Contoso', reference: 2 },
		],
		'The price rules in row 1 and row 2 give one customer two references | Keep one.',
	],
])('the rules %j are an error', async (rules, words) => {
	expect(await failureOf(priceBy(rules))).toContain(words);
});

test('a name that two customers have is an error, and their domains tell them apart', async () => {
	const lines = [LINE, { ...LINE, CustomerId: guid('twin'), CustomerDomainName: 'twin.example' }];
	expect(await failureOf(billsOf(lines, [{ customer: 'Contoso', markup: 5 }]))).toBe(
		'The price rule in row 1 is for "contoso", and the invoice has 2 such customers | Name one of them: contoso.example, twin.example.',
	);
	const bills = await billsOf(
		lines,
		[
			{ customer: 'twin.example', markup: 5, reference: 7 },
			{ customer: 'twin.example', reference: '7' },
		],
		{ markup: 0 },
	);
	expect(bills.map(({ price, reference }) => [price, reference]).sort()).toEqual([
		[100, null],
		[105, '7'],
	]);
});

test('the rules of customers who are on no line are named, up to fifty', async () => {
	const unused = async (rules) =>
		(await billOf([LINE], [{ markup: 1 }, { customer: 'Contoso', markup: 2 }, ...rules]))
			.unusedRules;
	expect(
		await unused([
			{ customer: 'Gone', reference: 4 },
			{ customer: 'Contso', monthlyPrice: '$5' },
		]),
	).toEqual(['Contso: 5 a month', 'Gone: reference 4']);
	const many = (length) =>
		unused(Array.from({ length }, (_, index) => ({ customer: `Firm ${index}`, markup: 1 })));
	expect([(await many(50)).length, (await many(52)).slice(50)]).toEqual([50, ['and 2 more']]);
});
