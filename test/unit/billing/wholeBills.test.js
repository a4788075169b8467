const { REAL_MONTH, YEAR, azure, license } = require('../../simulator/charges');
const { guid } = require('../../simulator/data');
const { CONTOSO, billOf, billsOf, failureOf } = require('./billHelpers');

const NOVEMBER = ['2026-11-01', '2026-11-30'];
const seats = (more, count = 10, cost = 10) =>
	license('cycleCharge', cost, ...NOVEMBER, cost, count, Math.round(100 * count * cost) / 100, {
		...YEAR,
		...more,
	});
const firm = (name) => ({
	CustomerId: guid(name),
	CustomerName: name,
	CustomerDomainName: `${name.toLowerCase()}.example`,
});
const FEE = { customer: 'Contoso', fee: 200, description: 'Managed service' };
const atCost = (lines, rules, more) => billsOf(lines, rules, { markup: 0, ...more });
const feesOf = async (...args) =>
	(await atCost(...args)).map(({ lines }) =>
		lines.filter(({ kind }) => kind === 'fee').map(({ price, problem }) => price ?? problem),
	);

describe('a fee', () => {
	test('is a line without a cost, beside a price in the same row', async () => {
		expect(await billOf([seats()], [{ ...FEE, markup: 10, reference: 7 }])).toMatchObject({
			price: 310,
			profit: 210,
			reference: '7',
			status: 'ready',
			lines: [
				{
					price: 110,
					profit: 10,
					productName: 'Microsoft 365 Business Standard',
					customerName: 'Contoso',
				},
				{
					description: 'Managed service, 1 Nov to 30 Nov',
					kind: 'fee',
					productName: 'Managed service',
					quantity: 1,
					unitPrice: 200,
					cost: 0,
					profit: 200,
					rule: 'Contoso: a fee of 200 for Managed service',
				},
			],
		});
	});

	test.each([
		[
			[FEE, { ...FEE, description: 'Backup', fee: '-9,50' }],
			[-9.5, 200],
		],
		[[FEE, { ...FEE, description: 'managed service', fee: 250, from: '2026-11-30' }], [250]],
		[[FEE, { ...FEE, fee: 250, from: '2026-12-01' }], [200]],
		[[FEE, { ...FEE, fee: 0, to: '2026-11-01' }], [0]],
		[[{ ...FEE, to: '2026-10-31' }], []],
		[
			[
				{ ...FEE, fee: '€200' },
				{ ...FEE, fee: 220, currency: 'USD' },
			],
			[200],
		],
	])('by the rules %j comes to %j', async (rules, fees) => {
		expect(await feesOf([seats()], rules)).toEqual([fees]);
	});

	test('is billed once where there are two currencies, and not at all in a month that is not known', async () => {
		const lines = [seats(), seats({ Currency: 'USD' })];
		expect([
			await feesOf(lines, [{ ...FEE, currency: 'USD' }]),
			await feesOf(lines, [FEE]),
			await feesOf([seats({ ChargeStartDate: '' })], [{ ...FEE, from: '2026-01-01' }]),
			(await billOf([seats()], [{ ...FEE, fee: '200 USD' }])).unusedRules,
		]).toEqual([
			[[], [200]],
			[[expect.stringContaining('does not say which of EUR and USD')], []],
			[[expect.stringContaining("goes by the invoice's month")]],
			['Contoso: a fee of 200 USD for Managed service'],
		]);
	});

	test('of a customer without lines is billed by its ID, and is otherwise for a person', async () => {
		const rules = [
			{ customerId: guid('Quiet'), customerName: 'Quiet', fee: 50 },
			{ customer: 'Northwind', fee: 60 },
			{ customer: 'tailspin.example', fee: 70 },
			{ customer: 'Dormant', fee: 80, to: '2026-01-01' },
		];
		const [, ...bills] = await atCost([seats()], rules);
		const forPerson = {
			owner: 'unknown',
			status: 'review',
			review: expect.stringContaining(
				"It has a fee, and no line of the invoice has this customer. Write the customer's ID",
			),
		};
		expect(bills).toMatchObject([
			{
				payer: guid('Quiet'),
				customerName: 'Quiet',
				status: 'ready',
				price: 50,
				currency: 'EUR',
				lines: [{ productName: 'Service fee' }],
			},
			{ customerName: 'Northwind', price: 60, ...forPerson },
			{ customerDomain: 'tailspin.example', price: 70, ...forPerson },
		]);
		expect(await atCost([seats()], rules, { customer: { id: guid('Quiet') } })).toMatchObject([
			{ price: 50 },
		]);
		expect(await atCost([seats()], [{ ...FEE, customer: 'Contoso Ltd' }])).toMatchObject([
			{ status: 'review' },
			{ status: 'review' },
		]);
	});

	test('that begins or rises is a change', async () => {
		const previous = [seats({ ChargeStartDate: '2026-10-01', ChargeEndDate: '2026-10-31' })];
		const changesBy = async (rules) =>
			(await atCost([seats()], rules, { previous }))[0].changes.map(Object.values);
		const raised = { ...FEE, fee: 250, from: '2026-11-01' };
		expect([
			await changesBy([FEE]),
			await changesBy([FEE, raised]),
			await changesBy([raised]),
		]).toEqual([
			[],
			[['Managed service has another price, from 200.00 EUR to 250.00 EUR', 50, 'price']],
			[['Managed service, 1 Nov to 30 Nov', 250, 'new']],
		]);
	});

	test.each([
		[[{ fee: 5 }], 'it has a fee and no customer | Fill in the customer.'],
		[[{ ...FEE, product: 'azure' }], 'it has a fee, which is for the whole customer,'],
		[[{ ...FEE, fee: '€5', currency: 'USD' }], 'its price "€5" is not in its currency'],
		[[{ ...FEE, from: '2026-02-01', to: '2026-01-01' }], 'it can never match'],
		[
			[{ markup: 5, description: 'Agreed' }],
			"it has a 'description' and no 'fee' | Fill in the fee.",
		],
		[
			[FEE, FEE],
			'The price rules in row 1 and row 2 tie for the fee "Managed service" | Delete one',
		],
	])('in %j is an error', async (rules, words) => {
		expect(await failureOf(atCost([seats()], rules))).toContain(words);
	});
});

describe('Bill To Reference', () => {
	const gathered = (lines, rules, more) => atCost(lines, rules, { billsReference: true, ...more });
	const outline = (bills) =>
		bills.map(({ payer, customerId, price, status }) => [payer, customerId, price, status]);
	const TWO = [
		{ customer: 'Contoso', reference: 'C-1' },
		{ customer: 'Fabrikam', reference: 'c-1' },
	];

	test('gives two tenants one bill, whose lines say whose they are', async () => {
		const lines = [seats(), seats(firm('Fabrikam'), 5), seats(firm('Litware'))];
		const bills = await gathered(lines, [...TWO, FEE]);
		expect(outline(bills)).toEqual([
			['C-1', null, 350, 'ready'],
			[guid('Litware'), guid('Litware'), 100, 'review'],
		]);
		expect(
			bills[0].lines.map(({ description, customerName }) => [customerName, description]),
		).toEqual([
			[
				'Contoso',
				'Contoso (contoso.example): Microsoft 365 Business Standard, 10 seats, 1 Nov to 30 Nov',
			],
			['Contoso', 'Contoso (contoso.example): Managed service, 1 Nov to 30 Nov'],
			[
				'Fabrikam',
				'Fabrikam (fabrikam.example): Microsoft 365 Business Standard, 5 seats, 1 Nov to 30 Nov',
			],
		]);
		expect(bills[0].summary).toBe(
			`Contoso (contoso.example), Fabrikam (fabrikam.example): the bill ${bills[0].billId} for the invoice G000000104 comes to 350.00 EUR. It is ready to book.`,
		);
		expect(
			outline(await gathered(lines, TWO, { customer: { domain: 'fabrikam.example' } })),
		).toEqual([['C-1', null, 150, 'ready']]);
		expect(outline(await atCost(lines, TWO)).map(([payer]) => payer)).toEqual(
			['Contoso', 'Fabrikam', 'Litware'].map(guid),
		);
	});

	test('compares with all that the payer had', async () => {
		const [{ previousPrice, changes }] = await gathered([seats()], TWO, {
			previous: [seats(), seats(firm('Fabrikam'))],
		});
		expect([previousPrice, changes]).toEqual([
			200,
			[
				{
					description: 'Fabrikam (fabrikam.example): Microsoft 365 Business Standard has ended',
					amount: -100,
					reason: 'ended',
				},
			],
		]);
	});

	test('gives each reseller one bill, unless a customer has a reference of its own', async () => {
		const through = (Tier2MpnId, owner) => seats({ Tier2MpnId, ...owner });
		const nobody = { CustomerId: '', CustomerDomainName: '' };
		const lines = [
			through(41),
			through(42, { SubscriptionId: 'second' }),
			through(41, firm('Fabrikam')),
			through(41, firm('Litware')),
			through(42, { ...nobody, CustomerName: 'Gone' }),
			through(42, { ...nobody, CustomerName: '' }),
		];
		const rules = [
			{ reseller: 41, markup: 5, reference: 'R-41' },
			{ reseller: 42, reference: 'R-42' },
			{ customer: 'Litware', reference: 'L' },
			{ ...FEE, customer: 'Fabrikam' },
		];
		const bills = await gathered(lines, rules);
		expect(outline(bills)).toEqual([
			['R-41', null, 410, 'ready'],
			['R-42', null, 200, 'review'],
			['L', guid('Litware'), 105, 'ready'],
			['partner', null, 100, 'own'],
		]);
		expect(
			bills[0].lines.map(({ customerName, resellerId }) => [customerName, resellerId]),
		).toEqual([
			['Contoso', '41'],
			['Fabrikam', '41'],
			['Fabrikam', null],
		]);
		expect(bills[1].review).toMatch(/^Reseller 42:\nGone: Microsoft does not say/);
		expect(
			await failureOf(gathered(lines, [...rules, { reseller: 42, reference: 'X' }])),
		).toContain('give one reseller two references');
	});
});

test('Round Seat Prices gives one product one price, and a credit still leaves nothing', async () => {
	const lines = [2, 7, 10].map((count) => seats({ SubscriptionId: `s${count}` }, count, 5.37));
	const credit = { ...lines[2], ChargeType: 'customerCredit', Subtotal: -53.7 };
	const pricesOf = async (more) =>
		(
			await billOf([...lines, credit, azure('Storage', 5.37)], [], { markup: 15, ...more })
		).lines.map(({ unitPrice, price }) => [unitPrice, price]);
	expect(await pricesOf({ roundsSeatPrices: true })).toEqual([
		[6.18, 61.8],
		[6.18, 12.36],
		[6.18, 43.26],
		[6.18, 6.18],
		[-61.8, -61.8],
	]);
	expect((await pricesOf()).slice(0, 3)).toEqual([
		[6.176, 61.76],
		[6.175, 12.35],
		[6.176, 43.23],
	]);
});

test("Split Azure By service gives a line for each, at the partner's prices", async () => {
	const usage = REAL_MONTH.slice(13, 18);
	const { lines, changes } = await billOf([...usage, azure('', 8.5)], [{ retailMarkup: 0 }], {
		splitsAzure: true,
		previous: usage.with(0, { ...usage[0], Subtotal: 0 }),
	});
	expect(
		lines.map(({ description, productName, price }) => [
			description.replace(', 1 Nov to 30 Nov', ''),
			productName,
			price,
		]),
	).toEqual([
		['Azure plan: Other services, usage', 'Other services', 10],
		['Azure plan: Premium SSD Managed Disks, usage', 'Premium SSD Managed Disks', 50],
		['Azure plan: Virtual Machines Dv5 Series, usage', 'Virtual Machines Dv5 Series', 700],
		['Azure plan: Virtual Machines Spot, usage', 'Virtual Machines Spot', 30],
		['Virtual Machines Dv5 Series - US East, credit', 'Virtual Machines Dv5 Series', -29.41],
	]);
	expect(changes.map(({ description, amount }) => [description, amount])).toEqual([
		['Azure plan: Virtual Machines Dv5 Series, usage', 600],
		['Azure plan: Other services, usage', 10],
	]);
});

test("a bill's ID is short, and depends on the invoice, the payer and the currency alone", async () => {
	const idOf = async (line, rules, more) =>
		(await billOf([line], rules, { markup: 5, ...more })).billId;
	const id = await idOf(seats());
	// Ledgers and accounts hold it, so it may never change.
	expect(id).toBe('G000000104-H0PK5M8RIO');
	expect(
		await idOf(
			azure('Storage', 5, {
				CustomerName: 'Renamed',
				CustomerId: CONTOSO.CustomerId.toUpperCase(),
			}),
			[{ customer: 'Renamed', reference: 1 }],
		),
	).toBe(id);
	const others = [
		await idOf(seats(firm('Fabrikam'))),
		await idOf(seats({ Currency: 'USD' })),
		await idOf(seats(), [], { invoiceId: 'G000000105' }),
		await idOf(seats(), [], { invoiceId: 'Rechnung 2026/11 Nr. G000000104' }),
	];
	expect(new Set([id, ...others]).size).toBe(5);
	for (const other of others) expect(other).toMatch(/^[A-Z\d-]{21}$/);
});

test.each([
	[['2026-07-01', '2026-08-01', '2026-08-02'], '2026-08-01'],
	[['2026-08-01', '2026-07-01', '2026-07-02'], '2026-07-01'],
	[['2026-07-01', '2026-08-01'], '2026-08-01'],
	[['2026-08-01', '2026-07-01'], '2026-08-01'],
])('with lines from %j, a fee is for the month from %s', async (days, from) => {
	const lines = days.map((day) => license('new', 10, day, '2026-08-31', 10, 1, 10));
	const [bill] = await billsOf(lines, [{ customer: 'Contoso', fee: 5 }], { markup: 0 });
	expect(bill.lines.at(-1)).toMatchObject({ kind: 'fee', from });
});

test("a fee without a currency is in that of its customer's lines, and of the invoice's if it has none", async () => {
	const line = license('new', 10, '2026-07-01', '2026-07-31', 10, 1, 10);
	const other = { CustomerId: guid('other'), CustomerName: 'Other', CustomerDomainName: '' };
	const rules = ['Contoso', guid('dormant')].map((customer) => ({ customer, fee: 5 }));
	const bills = await billsOf(
		[
			{ ...line, Currency: 'USD' },
			{ ...line, ...other },
		],
		rules,
		{ markup: 0 },
	);
	expect(bills).toMatchObject([
		{
			customerId: guid('dormant'),
			customerDomain: null,
			review: expect.stringContaining('which of EUR and USD it is in. Correct its rule.'),
		},
		{ currency: 'USD', price: 15 },
		{ currency: 'EUR', price: 10 },
	]);
});
