const { YEAR, azure, license } = require('../../simulator/charges');
const { guid } = require('../../simulator/data');
const { outcomeOf, source } = require('../helpers');
const { CONTOSO, billOf, billsOf, failureOf } = require('./billHelpers');

const { readCurrencies, readDayCell, readMoney } = source('domain/billing/bills/rules/cells');

const LINE = license('cycleCharge', 10, '2026-07-01', '2026-07-31', 10, 10, 100, {
	...YEAR,
	SubscriptionStartDate: '2026-03-01',
	Tier2MpnId: '4100001',
});
const priceBy = async (rules) => (await billOf([LINE], rules, { markup: 1 })).price;

test.each([
	[{ markup: '15%' }, 115],
	[{ ' Mark-Up (%) ': ' 12,5 % ', Note: 'agreed' }, 112.5],
	[{ MARKUP: '−10' }, 90],
	[{ markup: '0.5%' }, 100.5],
	[{ markup: 0 }, 100],
	[{ markup: -100 }, 0],
	[{ markup: 2 }, 102],
	[{ markup: '1%' }, 101],
	[{ markup: -1.5 }, 98.5],
	[{ markup: '\u200b15', margin: '\u200b\t' }, 115],
	[{ markup: 15, id: 1, createdAt: 'x', updatedAt: 'x', customer: '*', product: 'All' }, 115],
	[{ markup: 15, customer: 'Everyone', product: 'any product' }, 115],
	[{ markup: 15, customer: 'every customer' }, 115],
	[{ markup: 15, currency: '€' }, 115],
	[{ markup: 15, currency: 'USD' }, 101],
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
	...[
		{ customerDomain: 'contoso.example' },
		{ 'Customer Name': 'Contoso' },
		{ customerId: CONTOSO.CustomerId, customerDomain: 'old.example', customer: 'Its old name' },
		{ customer: 'Its old name', customerDomain: 'contoso.example' },
		{ SKU: 'CFQ7TTC0LDPB:0001', product: 'Its old name' },
		{ subscriptionId: LINE.SubscriptionId, sku: 'CFQ7TTC0LH18:0001' },
		{ customer: 'Contoso', customerName: 'CONTOSO' },
		{ product: '*' },
		{ termsFrom: '2026-03-01', to: '2026-07-01' },
		{ to: '2026-07-01' },
		{ from: '2026-07-01', to: '2026-07-01' },
		{ termsFrom: '2026-03-01' },
		{ billingPlan: 'Monthly' },
		{ reseller: 4100001 },
	].map((rule) => [rule, true]),
	...[
		{ customerDomain: 'fabrikam.example' },
		{ 'Customer Name': 'Fabrikam' },
		{ customerId: guid('other'), customerName: 'Contoso' },
		{ to: '2026-06-30' },
		{ termsFrom: '2026-03-02' },
		{ billingPlan: 'annual' },
		...['annually', 'once', 'prepaid', 'upfront'].map((billingPlan) => ({ billingPlan })),
		{ reseller: 4100002 },
	].map((rule) => [rule, false]),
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

test("a customer's rule wins, then a reseller's, the narrower product, a term, a plan and the latest day", async () => {
	const customer = 'Contoso';
	const ranked = [
		{ customer, product: LINE.SubscriptionId },
		{ customer, product: 'CFQ7TTC0LDPB:0001' },
		{ customer, product: LINE.SkuName },
		{ customer, product: 'license' },
		{ customer, reseller: 4100001 },
		{ customer, term: 'P1Y' },
		{ customer, billingPlan: 'monthly' },
		{ customer, termsFrom: '2026-02-01' },
		{ customer, termsFrom: '2026-01-01' },
		{ customer, from: '2026-07-01' },
		{ customer, from: '2026-01-01' },
		{ customer, to: '2026-12-31' },
		{ customer },
		{ reseller: 4100001, product: 'license' },
		{ reseller: 4100001 },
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
	[{ margin: 100 }, 'Write a percentage from -100 to below 100,'],
	[{ markup: 0.15 }, 'That may mean 15% or 0.15%. Write it as text with the sign: 15% or 0.15%.'],
	[{ markup: 1.2 }, 'That may mean 120% or 1.2%.'],
	[{ margin: '1,99' }, 'That may mean 199% or 1.99%.'],
	[{ markup: -1 }, 'That may mean -100% or -1%.'],
	[{ markup: 10_000 }, 'below 10,000'],
	[{ monthlyPrice: 1e308 }, 'The limit is 1,000,000,000.'],
	[{ customer: 'x'.repeat(1e6), markup: 5 }, "its 'customer' has more than 500 characters"],
	...['tenant', 'exchangeRate', 'Markup 2027', 'Price (€)', 'Monthly price €', '', 'ID'].map(
		(heading) => [
			{ [heading]: 7, markup: 5 },
			`its column "${heading}" is not known | Rename it, or put it in the option 'Ignore Columns'.`,
		],
	),
	[{ id: CONTOSO.CustomerId, markup: 5 }, 'its column "id" is not known'],
	...['#N/A', '#DIV/0!', '#NAME?', ' #BEZUG! ', 'undefined', true].map((customer) => [
		{ customer, markup: 5 },
		`its 'customer' is "${customer}" | Mend the formula`,
	]),
	...['-', '---', 'n/a', 'NA', 'Default'].map((product) => [
		{ product, markup: 5 },
		`'product' cannot be "${product}" | Leave the cell blank`,
	]),
	[{ customerId: CONTOSO.CustomerId.slice(0, -1), markup: 5 }, "Write the customer's whole ID"],
	[{ customer: 1001, markup: 5 }, `'customer' cannot be "1001" | Write the customer's whole ID`],
	[
		{ customerId: 'C-1001', customerName: 'Contoso', markup: 5 },
		'it names both "C-1001" and "Contoso" as its customer | Keep one, or put',
	],
	[
		{ product: 'Azur', markup: 5 },
		`'product' cannot be "Azur" | For that kind of product, write azure.`,
	],
	[{ product: 'Sofwere', markup: 5 }, 'For that kind of product, write software.'],
	[{ product: 'lisences', markup: 5 }, 'For that kind of product, write license.'],
	...['CFQ7TTC0LDPB', '0001', LINE.SubscriptionId.slice(0, -1)].map((sku) => [
		{ sku, markup: 5 },
		`'product' cannot be "${sku}" | Write a whole SKU`,
	]),
	[{ reseller: 'Fabrikam', markup: 5 }, `'reseller' cannot be "Fabrikam" | Write the reseller's`],
	...['MPN 41', '41.5'].map((reseller) => [{ reseller, markup: 5 }, `'reseller' cannot be`]),
	[
		{ billingPlan: 'weekly', markup: 5 },
		`'billingPlan' cannot be "weekly" | Write monthly, annual or once.`,
	],
	[{ customer: 'Contoso', fee: 'some' }, `'fee' cannot be "some"`],
	[{ customer: 'Contoso', reference: 7, to: '2026-01-01' }, 'it has no price'],
	...[
		[{ product: 'license', retailMarkup: 0 }, "'retailMarkup' is for Azure's usage only"],
		[{ sku: 'CFQ7TTC0LDPB:1', retailMarkup: 0 }, "'retailMarkup' is for Azure's usage only"],
		[{ product: 'credit', monthlyPrice: 5 }, "'monthlyPrice' is for seats, and credit has none"],
		[{ product: 'azure', term: 'P1Y', markup: 5 }, "Azure's usage has no term and no billing plan"],
		[{ billingPlan: 'once', retailMarkup: 5 }, "Azure's usage has no term"],
		[{ termsFrom: '2026-01-01', retailMarkup: 5 }, "Azure's usage has no term"],
		[{ term: 'P1M', billingPlan: 'annual', markup: 5 }, 'a term of one month is never billed'],
		[{ from: '2026-01-02', to: '2026-01-01', markup: 5 }, "its 'to' is before its first day"],
		[{ termsFrom: '2026-01-02', to: '2026-01-01', markup: 5 }, "its 'to' is before"],
	].map(([rule, why]) => [rule, `it can never match, because ${why}`]),
	[{ retailMarkup: '-0,05' }, 'That may mean -5% or -0.05%.'],
	...['1,250', '1.250', 'ask', '-5', -5, '12 each', '5.5.5', '1,25.00', '€-5', '12-15'].map(
		(monthlyPrice) => [
			{ monthlyPrice },
			`'monthlyPrice' cannot be "${monthlyPrice}" | Write an amount`,
		],
	),
	[
		{ monthlyPrice: '€5', currency: 'USD' },
		'its price "€5" is not in its currency "USD" | Correct one',
	],
	[{ monthlyPrice: 5, currency: 'euro' }, `'currency' cannot be "euro" | Write its three letters`],
	[{ markup: 5, margin: 5 }, "it has both 'markup' and 'margin' | Keep one."],
	[{ markup: 5, Markup: 6 }, "it has two columns 'markup' | Keep one."],
	[
		{ customer: 'Contoso' },
		'it has no price | Fill one in, or delete the row. A rule can have the columns',
	],
	[{ customer: 'Contoso', product: 'azure', reference: 7 }, 'it has no price'],
	[{ reference: 7 }, 'it has a reference and no customer | Fill in the customer.'],
	[{ term: 'P2Y', markup: 5 }, `'term' cannot be "P2Y" | Write 1 month`],
	[{ term: 112, markup: 5 }, "'term' cannot be"],
	[{ from: '01/02/2026', markup: 5 }, "'from' is ambiguous"],
])('a rule cannot be read (%#)', async (rule, words) => {
	const failure = await failureOf(priceBy([{ markup: 5 }, rule]));
	expect(failure).toContain('The price rule in row 2 cannot be read: ');
	expect(failure).toContain(words);
});

test.each([
	[[{ markup: 'x', row_number: 14, id: 3 }], 'in row 14 cannot'],
	[[{ markup: 'x', id: 57 }], 'in the row with id 57 cannot'],
	[
		Array(500_000).fill({ markup: 5 }),
		"'Price Rules' has 500,000 rows, and the limit is 100,000 |",
	],
	[
		[{ Kunde: 'Contoso', Aufschlag: 5 }],
		`its column "Kunde" is not known | Rename it, or put it in the option 'Ignore Columns'. A rule can have the columns customer, product, reseller,`,
	],
	...[
		"Contoso's prices\n\nproduct,markup\nazure,5\n",
		"Contoso's prices\nProduct;Markup\nazure;5\n",
		[
			{ "Contoso's prices": 'Product', __EMPTY: 'Markup' },
			{ "Contoso's prices": 'azure', __EMPTY: 5 },
		],
	].map((rules) => [rules, 'a title or other rows above their headings | Delete those rows']),
	[[{ Kunde: 'Reseller', Aufschlag: 5 }], 'its column "Kunde" is not known'],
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
])('rules are an error (%#)', async (rules, words) => {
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
		(await billOf([LINE], [{ markup: 3 }, { customer: 'Contoso', markup: 2 }, ...rules]))
			.unusedRules;
	expect(
		await unused([
			{ customer: 'Gone', reference: 4 },
			{ customer: 'Contso', monthlyPrice: '$5' },
		]),
	).toEqual(['Contso: 5 a month', 'Gone: reference 4']);
	const many = (length) =>
		unused(Array.from({ length }, (_, index) => ({ customer: `Firm ${index}`, markup: 3 })));
	expect([(await many(50)).length, (await many(52)).slice(50)]).toEqual([50, ['and 2 more']]);
});

test('a column that is in Ignore Columns, and a note of any size, bear on no price', async () => {
	const rule = {
		'Account  manager': '#N/A',
		Currency: 'dollars',
		note: 'x'.repeat(1e6),
		markup: 5,
	};
	const ignoreColumns = ['account manager ', 'currency'];
	expect((await billOf([LINE], [rule], { ignoreColumns })).price).toBe(105);
});

test('rules that end within a row are refused, since its customer may be what is missing', async () => {
	expect([
		await failureOf(priceBy('markup,customer\n7,Fabrikam\n5')),
		await priceBy('markup,customer\n7,Fabrikam\n5\n'),
		await priceBy('markup,customer\n7,Fabrikam\n5,'),
	]).toEqual([
		"'Price Rules' may be cut off in row 3, which has 1 of its 2 cells and no line end | Save the sheet again. If it is whole, add a line break at its end.",
		105,
		105,
	]);
});

test('the rules can be a sheet that was saved as CSV, or copied', async () => {
	const failure = (text) => failureOf(priceBy(text));
	expect([
		await priceBy('\ufeffCustomer;Markup\r\nContoso;12,5 %\r\n;\r\n'),
		await priceBy('note\tmarkup\na, b, c\t5'),
	]).toEqual([112.5, 105]);
	expect([
		await failure('markup\n\n5\nx'),
		await failure('markup,markup\n5,6'),
		await failure('markup\n5,5'),
		await failure('note\n\ufffd'),
		await failure('note\n"x'),
	]).toEqual([
		expect.stringContaining('in row 4 cannot be read'),
		expect.stringContaining('its column "markup 2" is not known'),
		expect.stringContaining('its column "column 2" is not known'),
		"'Price Rules' is not UTF-8 text | Save the sheet as CSV UTF-8.",
		expect.stringContaining('in row 2: a quote is not closed'),
	]);
});

test('two rules that say the same do not tie', async () => {
	expect(await priceBy([{ markup: 5 }, { markup: '5%' }])).toBe(105);
});

test('a year that is paid at once is billed annually, unless a rule says once', async () => {
	const year = { ...LINE, BillingFrequency: '', ChargeEndDate: '2027-06-30' };
	const rules = [
		{ billingPlan: 'yearly', markup: 10 },
		{ billingPlan: 'One-time', markup: 20 },
	];
	const priceOf = async (line, own) => (await billOf([line], own, { markup: 0 })).price;
	expect([
		await priceOf(year, rules),
		await priceOf(year, rules.slice(0, 1)),
		await priceOf({ ...year, BillingFrequency: 'Annual' }, rules),
		await priceOf({ ...year, BillingFrequency: undefined }, rules),
	]).toEqual([120, 110, 110, null]);
});

test.each([
	[{ SubscriptionStartDate: '2024-03-01' }, [110, 100]],
	[{ SubscriptionStartDate: '2024-03-01', SubscriptionEndDate: '2027-02-28' }, [110, 100]],
	[{ SubscriptionStartDate: '2026-03-01', SubscriptionEndDate: '2026-12-31' }, [110, 100]],
	[{ SubscriptionStartDate: '2025-07-15' }, [100, 100]],
	[{ SubscriptionStartDate: '' }, [null, null]],
	[{ SubscriptionStartDate: '', ChargeType: 'renew' }, [110, 110]],
	[{ SubscriptionStartDate: '', TermAndBillingCycle: 'One-Month commitment' }, [110, 110]],
	[{ TermAndBillingCycle: '' }, [110, 100]],
])('with %j, the prices for terms from 1 and 2 March are %j', async (fields, expected) => {
	const priceOf = async (termsFrom) =>
		(await billOf([{ ...LINE, ...fields }], [{ termsFrom, markup: 10 }], { markup: 0 })).price;
	expect([await priceOf('2026-03-01'), await priceOf('2026-03-02')]).toEqual(expected);
});

test('a rule names Azure by the plan, by a service or by a meter', async () => {
	const usage = [azure('Storage', 100), azure('Network', 10)];
	const priceOf = async (product) =>
		(await billOf(usage, [{ product, markup: 50 }], { markup: 0 })).price;
	const products = [
		'Azure plan',
		'Microsoft Azure',
		'storage',
		'Network - US East',
		'Reserved Instances',
		'Azure usage',
		'"Azure"',
	];
	expect(await Promise.all(products.map(priceOf))).toEqual([165, 165, 160, 115, 110, 165, 165]);
});

test.each(['reservation', 'Azure Reservations', 'Reserved Instances'])(
	'a rule for %s prices a reservation',
	async (product) => {
		const line = azure('Virtual Machines', 100, { ReservationOrderId: guid('order') });
		expect((await billOf([line], [{ product, markup: 50 }], { markup: 0 })).price).toBe(150);
	},
);

test.each([
	['software', { ProductId: 'DG7GMGF0D5RK' }],
	['marketplace', { PublisherName: 'Fabrikam' }],
])('seats of %s can have a monthly price', async (product, fields) => {
	expect((await billOf([{ ...LINE, ...fields }], [{ product, monthlyPrice: 14 }])).price).toBe(140);
});

test.each(['Outer', 'Credit 360', '365 Apps'])('a product can be called %s', async (SkuName) => {
	const rules = [{ product: SkuName, markup: 50 }];
	expect((await billOf([{ ...LINE, SkuName }], rules)).price).toBe(150);
});

test("a rule's last day parts a month of Azure", async () => {
	const usage = ['2026-11-19', '2026-11-20'].map((ChargeStartDate) =>
		azure('Storage', 100, { ChargeStartDate }),
	);
	expect((await billOf(usage, [{ to: '2026-11-19', markup: 50 }], { markup: 0 })).price).toBe(250);
});

test("a customer's rule for one reseller leaves its other lines alone", async () => {
	expect(await priceBy([{ customer: 'Contoso', reseller: 4100002, markup: 50 }])).toBe(101);
});

test('a bill says its rule in full', async () => {
	const rule = {
		customer: 'Contoso',
		reseller: 4100001,
		product: 'license',
		term: 'P1Y',
		billingPlan: 'monthly',
		termsFrom: '2026-01-01',
		from: '2026-02-01',
		to: '2026-12-31',
		currency: 'EUR',
		margin: 20,
	};
	expect((await billOf([LINE], [rule])).lines[0].rule).toBe(
		'Contoso, reseller 4100001, license, a term of 12 months, billed monthly, terms from 2026-01-01, from 2026-02-01, to 2026-12-31: margin 20% in EUR',
	);
});

test.each([
	['£', ['GBP']],
	['₹', ['INR']],
	['₩', ['KRW']],
	['¥', ['JPY', 'CNY']],
	['$', ['USD', 'CAD', 'AUD', 'NZD', 'TWD', 'SGD', 'HKD', 'MXN']],
])('an amount with the sign %s is in %j', (sign, currencies) => {
	expect([readMoney(` 12${sign} `).currencies, readCurrencies(` ${sign} `)]).toEqual([
		currencies,
		currencies,
	]);
});

test.each([
	['2026-11-19T00:00:00.000Z', 'America/New_York', '2026-11-19'],
	['2026-11-19T05:00:00.000Z', 'America/New_York', '2026-11-19'],
	['2026-11-18T23:00:00.000Z', 'Europe/Berlin', '2026-11-19'],
	['2026-11-19T00:00:00+09:00', 'UTC', '2026-11-19'],
	['2026-11-19T00:00:00-05:00', 'Asia/Tokyo', '2026-11-19'],
	['2026-11-19 23:30', 'Europe/Berlin', '2026-11-19'],
	[
		'2026-11-18T23:00:00.000Z',
		'UTC',
		/depends on the time zone. Write the day as text, such as 2026-11-19,/,
	],
])('the day %s, with n8n in %s, is %s', async (cell, zone, day) => {
	expect(await outcomeOf(() => readDayCell(cell, 'from', zone))).toMatch(day);
});

test('customers who share a domain are named by their other domain or their ID, ten at most', async () => {
	const lines = Array.from({ length: 11 }, (_, index) => ({
		...LINE,
		CustomerId: `id${99 - index}`,
	}));
	const nobody = { ...LINE, CustomerId: '' };
	expect(
		await failureOf(billOf([...lines, nobody], [{ customer: 'contoso.example', markup: 5 }])),
	).toMatch(/has 11 such customers \| Name one of them: id89, id90, (id9\d, ){7}id98\.$/);
});
