const { gzipSync } = require('node:zlib');
const fc = require('fast-check');

const { REAL_MONTH, azure, license } = require('../simulator/charges');
const { expectLaws, months, seatsTakenBack } = require('../support/billLaws');
const { SCENARIOS } = require('../support/billingScenarios');
const { connectAll, loadExample } = require('../support/examples');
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

test("each of Microsoft's worked scenarios gives the right bill", async () => {
	const input = SCENARIOS.map(([, lines]) => ({ invoiceId: invoiceWith(lines) }));
	const rows = await tenant.rows(
		'invoiceLine.getBills',
		{ invoiceId: '={{ $json.invoiceId }}', priceRules: '[{ "Monthly Price": "15,00" }]' },
		{ ...billing, input },
	);
	expect(
		rows.map(({ cost, lines }) => [cost, lines.map(({ quantity, price }) => [quantity, price])]),
	).toEqual(SCENARIOS.map(([, , cost, lines]) => [cost, lines]));
});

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
		rows.filter((row) => row.invoiceId === invoiceId).map((row) => ({ ...row, invoiceId: null })),
	);
	for (const { month } of samples) {
		const [bills, reordered, atCost] = outputs.splice(0, 3);
		expectLaws(month.lines, { bills, reordered, atCost });
	}
	expect(rows.filter(({ changes }) => changes?.length > 0).length).toBeGreaterThan(10);
});

test('seats that are added and taken back on one day cost nothing', async () => {
	const input = fc
		.sample(seatsTakenBack, SAMPLE)
		.map(({ lines, rules }) => ({ invoiceId: invoiceWith(lines), rules }));
	const rows = await tenant.rows(
		'invoiceLine.getBills',
		{ invoiceId: '={{ $json.invoiceId }}', priceRules: '={{ $json.rules }}' },
		{ ...billing, input },
	);
	expect(rows.map(({ price, lines }) => [price, lines.length])).toEqual(input.map(() => [0, 2]));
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

test('the example sends a bill below cost and a rule for nobody to a person', async () => {
	const example = loadExample('invoice-totals', simulator, await connectAll(n8n, simulator));
	const { customers } = simulator.data;
	const rules = [
		{ customer: customers[11].domain, markup: -5 },
		{ customer: 'Contso', markup: 5 },
	];
	Object.assign(
		example.nodes.find(({ name }) => name === 'Price rules'),
		{
			type: 'n8n-nodes-base.code',
			typeVersion: 2,
			parameters: { jsCode: `return ${JSON.stringify(rules)};` },
		},
	);
	const workflow = await n8n.publish(example);
	await simulator.emit('invoice-ready', { invoiceId: simulator.issueInvoice() });
	const [execution] = await n8n.executions(workflow, 1);
	await n8n.unpublish(workflow);
	expect(execution.rows('Bill them')).toHaveLength(customers.length - 1);
	expect(
		[...execution.rows('Say why'), ...execution.rows('Name them')].map(({ message }) => message),
	).toEqual([
		expect.stringMatching(
			RegExp(`^=Sum Holdings \\(${customers[11].domain}\\):\n.*It sells below cost`),
		),
		expect.stringContaining('Former Customer'),
		expect.stringMatching(/for nobody.*\nContso: markup 5%$/),
	]);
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
			{ invoiceId: 'G000000104', dataset: 'usage', output: 'totals', options },
			billing,
		);
		expect(rows.map(({ tags, subtotal }) => [tags['cost center'], subtotal])).toEqual([
			['Sales', 3],
			['sales', 4],
			[null, 24],
		]);
	},
);
