const { randomUUID } = require('node:crypto');
const { gzipSync } = require('node:zlib');
const fc = require('fast-check');

const { REAL_MONTH, azure, license } = require('../simulator/charges');
const { expectLaws, months } = require('../support/billLaws');
const { dataTable } = require('../support/dataTables');
const { judge, partnerOf } = require('../support/subscriptionLives');
const { action, manual, node } = require('../support/workflows');
const { useTenant } = require('./useTenant');

const SAMPLE = { seed: 20261225, numRuns: 12 };
let tenant, n8n, simulator, billing;
useTenant(
	async (connected) => {
		({ n8n, simulator } = tenant = connected);
		billing = { credentials: await n8n.connect(simulator, { host: 'graph' }) };
	},
	{ isUntidy: true },
);

function fileOf(lines) {
	const [{ id, name, domain }] = simulator.data.customers;
	const whole = (line) => ({
		CustomerId: id,
		CustomerName: name,
		CustomerDomainName: domain,
		Currency: 'USD',
		TaxTotal: 0,
		Total: line.Subtotal,
		...line,
	});
	return gzipSync(lines.map((line) => JSON.stringify(whole(line))).join('\n'));
}

function invoiceWith(...files) {
	const invoiceId = simulator.issueInvoice();
	simulator.data.exports.get(invoiceId).files = files.map(fileOf);
	return invoiceId;
}

const inFilesOf = (size, lines) =>
	Array.from({ length: Math.ceil(lines.length / size) }, (_, index) =>
		lines.slice(index * size, (index + 1) * size),
	);

const bills = (parameters) => [
	'invoiceLine.getBills',
	{ invoiceId: 'G000000104', ...parameters },
	billing,
];

test('the laws hold for generated invoices, however their lines fall into files', async () => {
	const samples = fc.sample(months, SAMPLE);
	const itemOf = ({ lines, rules, previous }, size) => ({
		invoiceId: invoiceWith(...inFilesOf(size, lines)),
		previousId: previous ? invoiceWith(previous) : '',
		markup: previous ? 9 : 0,
		rules,
	});
	const input = samples.flatMap(({ month, reordered }) => [
		itemOf(month, 100),
		itemOf(reordered, 3),
		itemOf({ lines: month.lines, rules: [] }, 100),
	]);
	const rows = await tenant.rows(
		'invoiceLine.getBills',
		{
			invoiceId: '={{ $json.invoiceId }}',
			defaultMarkup: '={{ $json.markup }}',
			priceRules: '={{ $json.rules }}',
			options: { compareWithInvoiceId: '={{ $json.previousId }}' },
		},
		{ ...billing, input },
	);
	const outputs = input.map(({ invoiceId }) =>
		rows
			.filter((row) => row.invoiceId === invoiceId)
			.map((row) =>
				JSON.parse(JSON.stringify(row).replaceAll(row.billId, '').replaceAll(invoiceId, '')),
			),
	);
	for (const { month } of samples) {
		const [bills, reordered, atCost] = outputs.splice(0, 3);
		expectLaws(month.lines, { bills, reordered, atCost });
	}
	expect(rows.filter(({ changes }) => changes?.length > 0).length).toBeGreaterThan(10);
});

test('files of several megabytes that are read at once lose no line', async () => {
	const lines = Array.from({ length: 25_000 }, (_, index) => azure('Speicher für Daten', index));
	const invoiceId = invoiceWith(...inFilesOf(6000, lines));
	expect(await tenant.rows(...bills({ invoiceId, defaultMarkup: 0 }))).toMatchObject([
		{ cost: (24_999 * 25_000) / 2 },
	]);
});

test('files that are read at once are each resumed, and a damaged one gives no bills', async () => {
	const invoiceId = invoiceWith(...inFilesOf(3, REAL_MONTH));
	const request = bills({ invoiceId, defaultMarkup: 10 });
	simulator.billing.breakAfter = [40, 80, 120];
	expect(await tenant.rows(...request)).toMatchObject([{ cost: 3391.9, price: 3731.09 }]);
	expect(simulator.billing.breakAfter).toEqual([]);

	const { files } = simulator.data.exports.get(invoiceId);
	files[2] = files[2].subarray(0, -9);
	expect(await tenant.failure(...request)).toMatch(/cannot be unzipped to its end/);
});

test('an invoice without lines is an error that names no option which bills lack', async () => {
	const options = { compareWithInvoiceId: 'G000000999' };
	expect([
		await tenant.failure(...bills({ invoiceId: 'G000000999' })),
		await tenant.failure(...bills({ options })),
	]).toEqual([
		expect.stringMatching(/^The invoice's export has no lines \| .*may not be ready yet\.$/),
		expect.stringMatching(/^The invoice in 'Compare With Invoice' cannot be read\. .*no lines/),
	]);
});

test('Default Markup alone is enough, and without it no line has a price', async () => {
	const filters = { customerId: simulator.data.customers[11].domain };
	expect(await tenant.rows(...bills({ defaultMarkup: '10 %', filters }))).toMatchObject([
		{ invoiceId: 'G000000104', cost: 3391.9, price: 3731.09, isComplete: true },
	]);
	expect(await tenant.rows(...bills({ filters }))).toMatchObject([
		{ cost: 3391.9, price: null, isComplete: false },
	]);
});

test.each([
	[{ priceRules: '[{ "markup": "lots" }]' }, /row 1 cannot be read/],
	[{ defaultMarkup: '0.15' }, /'Default Markup' cannot be "0.15" \| That may mean 15% or 0.15%/],
	[{ options: { compareWithInvoiceId: 'g000000104' } }, /is this same invoice/],
	[
		{ options: { alreadyBilled: '={{ $json.missing }}' } },
		/'Already Billed' is not a list of rows/,
	],
	[
		{ options: { replacesInvoiceIds: '={{ $json.missing }}' } },
		/'Replaces Invoice IDs' has no value/,
	],
	[{ priceRules: '={{ $json.missing }}' }, /not a list of rows/],
	[{ defaultMarkup: '={{ $json.missing }}' }, /'Default Markup' cannot be/],
	[{ options: { compareWithInvoiceId: '={{ $json.missing }}' } }, /invoice ID is empty/],
])('%j fails before the export is asked for', async (parameters, words) => {
	expect([await tenant.failure(...bills(parameters)), simulator.graph.seen(/^POST/)]).toEqual([
		expect.stringMatching(words),
		[],
	]);
});

test("the rules come from n8n's items, and a comparison says why the bill is higher", async () => {
	const month = (from, to) => license('cycleCharge', 60, from, to, 60, 10, 600);
	const added = [
		[-30, 10, -300],
		[30, 15, 450],
	].map((figures) => license('addQuantity', 60, '2026-11-16', '2026-11-30', ...figures));
	const options = { compareWithInvoiceId: invoiceWith([month('2026-10-01', '2026-10-31')]) };
	const invoiceId = invoiceWith([month('2026-11-01', '2026-11-30'), ...added]);
	const input = [
		{ Customer: 'contoso', 'Monthly price': '$75.22', Reference: 1001, row_number: 2 },
		{ row_number: 3 },
	];
	const parameters = { invoiceId, priceRules: "={{ $('Start').all() }}", options };
	const { rows } = await n8n.run(
		manual(
			[
				action('invoiceLine.getBills', parameters, { ...billing, executeOnce: true }),
				node('End', 'n8n-nodes-base.noOp'),
			],
			{ input },
		),
	);
	expect(rows('Action')).toMatchObject([
		{
			reference: '1001',
			previousPrice: 752.2,
			price: 940.25,
			changes: [
				{
					description: 'Microsoft 365 Business Standard, 5 seats added on 16 November',
					amount: 188.05,
					reason: 'seats',
				},
			],
		},
	]);
});

test('lives of subscriptions give the prices of their story', async () => {
	const { rules, markup, invoices } = partnerOf(7);
	const input = invoices.map(({ lines }) => ({ invoiceId: invoiceWith(lines) }));
	const parameters = {
		invoiceId: '={{ $json.invoiceId }}',
		defaultMarkup: markup,
		priceRules: JSON.stringify(rules),
	};
	const rows = await tenant.rows('invoiceLine.getBills', parameters, { ...billing, input });
	const verdicts = invoices.map((invoice, index) =>
		judge(
			invoice,
			rows.filter(({ invoiceId }) => invoiceId === input[index].invoiceId),
		),
	);
	expect(verdicts.flatMap(({ wrong }) => wrong)).toEqual([]);
});

describe('rules in a data table', () => {
	const LINE = license('cycleCharge', 10, '2026-11-18', '2026-12-17', 10, 10, 100);
	async function pricedBy(reader, more) {
		const parameters = {
			invoiceId: invoiceWith([LINE]),
			defaultMarkup: '15%',
			priceRules: "={{ $('Price rules').all() }}",
		};
		const { rows, error } = await n8n.run(
			manual([reader, action('invoiceLine.getBills', parameters, billing)], more),
		);
		return error
			? `${error.message} | ${error.description}`
			: rows('Action').map(({ price }) => price);
	}
	async function tableWith(rows) {
		const table = dataTable(n8n, `Rules ${randomUUID()}`);
		await table.create({ customer: 'string', markup: 'string', from: 'date' });
		if (rows.length > 0) await table.add(rows);
		return (parameters = { returnAll: true }) =>
			table.reader('Price rules', parameters, { alwaysOutputData: true });
	}

	test('are all read, or the error names Return All. However many there are, each bill comes once', async () => {
		const others = Array.from({ length: 59 }, (_, index) => ({
			customer: `Firm ${index}`,
			markup: '9',
		}));
		const reader = await tableWith([...others, { customer: 'Contoso', markup: '5' }]);
		expect([
			await pricedBy(reader()),
			await pricedBy(reader({})),
			await pricedBy(reader({ limit: 61 })),
		]).toEqual([
			[105],
			"'Price Rules' may be cut off: the node 'Price rules' gives 50 rows at most | Turn on 'Return All' in the node 'Price rules'.",
			[105],
		]);
		expect(simulator.graph.seen(/^POST/)).toHaveLength(2);
	});

	test('can be none', async () => {
		expect(await pricedBy((await tableWith([]))())).toEqual([115]);
	});

	test('have the day that was entered, or the error names the row by its id', async () => {
		const reader = await tableWith([
			{ markup: '5' },
			{ markup: '9', from: '2026-11-18T23:00:00.000Z' },
		]);
		expect([
			await pricedBy(reader(), { settings: { timezone: 'Europe/Berlin' } }),
			await pricedBy(reader()),
		]).toEqual([
			[105],
			expect.stringMatching(/in the row with id 2 cannot be read: .* such as 2026-11-19/),
		]);
	});

	test('a ledger that is cut off does not pass for a whole one', async () => {
		const table = dataTable(n8n, `Ledger ${randomUUID()}`);
		await table.create({ invoiceId: 'string' });
		await table.add(Array(51).fill({ invoiceId: 'G000000001' }));
		const parameters = {
			invoiceId: 'G000000104',
			options: { alreadyBilled: '={{ $input.all() }}' },
		};
		const { error } = await n8n.run(
			manual([table.reader('Ledger', {}), action('invoiceLine.getBills', parameters, billing)]),
		);
		expect(error.message).toMatch(/^'Already Billed' may be cut off/);
	});
});

test('items that ask for the same bills get each once, or an error if their rules differ', async () => {
	const [{ id, domain }] = simulator.data.customers;
	const input = [
		{ markup: 5, who: id },
		{ markup: 6, who: domain },
	];
	const run = (parameters) =>
		tenant.run(
			'invoiceLine.getBills',
			{ invoiceId: 'G000000104', defaultMarkup: '15%', ...parameters },
			{ ...billing, input },
		);
	const filters = { customerId: '={{ $json.who }}' };
	const priceRules = '={{ { markup: $json.markup } }}';
	expect([
		(await run({ filters })).output.length,
		(await run({ priceRules })).error.message,
		(await run({ filters, priceRules })).error.message,
	]).toEqual([
		1,
		"Several input items ask for the same bills, with different 'Price Rules'",
		expect.stringContaining('with different prices'),
	]);
});

test('right rules on the untidy tenant hold no bill of a customer, also with dormant ones and a list of 200 products', async () => {
	const { customers } = simulator.data;
	const names = [
		'Microsoft 365 E',
		'Microsoft 365 F',
		'Office 365 E',
		'Visio Plan ',
		'Project Plan ',
	];
	const rules = [
		...Array.from({ length: 200 }, (_, index) => ({
			product: names[index % 5] + (1 + Math.floor(index / 5)),
			markup: 20,
		})),
		...customers.map(({ domain }, index) => ({
			customer: domain,
			reference: index + 1,
			'Account manager': 'AM',
		})),
		...customers.map(({ id }) => ({
			customer: id,
			sku: 'CFQ7TTC0HDB1:0002',
			term: '1 year',
			billingPlan: 'annual',
			monthlyPrice: 9,
		})),
		...[12, 13, 20].map((index) => ({ customer: `customer${index}.onmicrosoft.com`, markup: 5 })),
		{ customer: 'Dormant Ltd', markup: 5 },
	];
	const rows = await tenant.rows(
		...bills({
			defaultMarkup: '15%',
			priceRules: JSON.stringify(rules),
			options: { ignoreColumns: 'Since, account manager' },
		}),
	);
	expect(rows.filter(({ owner }) => owner === 'customer').map(({ review }) => review)).toEqual(
		customers.map(() => null),
	);
});

test('a whole bill has its fee, its services and its statement, also with chosen fields', async () => {
	const { domain } = simulator.data.customers[11];
	const options = {
		includeStatement: true,
		statementFrom: 'Northwind IT',
		splitAzureBy: 'service',
		roundSeatPrices: true,
		billTo: 'reference',
	};
	const priceRules = JSON.stringify([{ customer: domain, fee: 99, reference: 'C-1' }]);
	const parameters = {
		defaultMarkup: '12.34%',
		priceRules,
		filters: { customerId: domain },
		options,
		selectedFields: ['statement', 'payer', 'lines'],
	};
	const [{ json, binary }] = (await tenant.run(...bills(parameters))).items('Action');
	expect([json, binary.data]).toMatchObject([
		{
			payer: 'C-1',
			status: 'ready',
			statement: expect.stringMatching(
				/Northwind IT[^]*Azure plan: Virtual Machines Spot[^]*Service fee/,
			),
		},
		{ fileName: `${json.billId}.html`, mimeType: 'text/html' },
	]);
	expect([json.cost, json.lines[1].unitPrice, String(await n8n.file(binary.data))]).toEqual([
		undefined,
		5.39,
		json.statement,
	]);
});

test('billed daily usage that is still partial is an error, unless it is accepted', async () => {
	const invoiceId = invoiceWith([azure('Storage', 3000)]);
	const usage = (BillingPreTaxTotal, options) => {
		simulator.billing.files = [fileOf([{ BillingPreTaxTotal, BillingCurrency: 'USD' }])];
		return [
			'invoiceLine.getBilled',
			{ invoiceId, dataset: 'usage', output: 'totals', options },
			billing,
		];
	};
	expect(await tenant.failure(...usage(1800))).toMatch(
		/still partial: it comes to 1,800.00 USD, .* 3,000.00 USD/,
	);
	expect([
		await tenant.rows(...usage(1800, { acceptPartialUsage: true })),
		await tenant.rows(...usage(2970)),
	]).toMatchObject([[{ subtotal: 1800 }], [{ subtotal: 2970 }]]);
});

test.each([{ splitByTag: ' cost center ' }, { splitBy: "={{ 'Tags.cost center' }}" }])(
	'totals are split by a tag with %j',
	async (options) => {
		const tags = [
			'{"Cost Center":"Sales"}',
			'"COST CENTER": "Sales", "env": "prod"',
			{ 'cost center': 'sales' },
			'',
			'{"env":"prod"}',
		];
		simulator.billing.files = [
			fileOf(
				tags.map((Tags, index) => ({
					...azure('Storage', 1),
					Tags,
					BillingCurrency: 'USD',
					BillingPreTaxTotal: 2 ** index,
				})),
			),
		];
		const rows = await tenant.rows(
			'invoiceLine.getBilled',
			{ invoiceId: invoiceWith([REAL_MONTH[0]]), dataset: 'usage', output: 'totals', options },
			billing,
		);
		expect(rows.map(({ tags, subtotal }) => [tags['cost center'], subtotal])).toEqual([
			['Sales', 3],
			['sales', 4],
			[null, 24],
		]);
	},
);
