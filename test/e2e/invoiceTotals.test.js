const { gzipSync } = require('node:zlib');
const fc = require('fast-check');
const { exportFiles, invoiceLine } = require('../simulator/invoiceLines');
const { action, manual, node } = require('../support/workflows');
const { useTenant } = require('./useTenant');

let tenant, n8n, simulator;
useTenant(async (connected) => {
	({ n8n, simulator } = tenant = connected);
	tenant.credentials = await n8n.connect(simulator, { host: 'graph' });
});

const billed = (parameters) => [
	'invoiceLine.getBilled',
	{ invoiceId: 'G000000104', ...parameters },
];
const serve = (lines) =>
	(simulator.billing.files = [gzipSync(lines.map((line) => JSON.stringify(line)).join('\n'))]);

test('totals are exact, and keep namesakes and currencies apart', async () => {
	const [first, second] = simulator.data.customers.map(({ id }) => id);
	const line = (CustomerId, Currency, Subtotal) => ({
		CustomerId,
		CustomerName: 'Same',
		Currency,
		Subtotal,
		TaxTotal: '0.00E+00',
		Total: Subtotal,
	});
	serve([
		line(first, 'USD', 0.1),
		line(first.toUpperCase(), 'USD', '0.2'),
		line(first, 'EUR', -5),
		line(second, 'USD', 2.45e-7),
	]);
	const row = (customerId, currency, lineCount, sum) => ({
		invoiceId: 'G000000104',
		customerId,
		customerName: 'Same',
		customerDomain: null,
		owner: 'customer',
		currency,
		lineCount,
		subtotal: sum,
		taxTotal: 0,
		total: sum,
	});
	expect(await tenant.rows(...billed({ output: 'totals' }))).toEqual([
		row(first, 'USD', 2, 0.3),
		row(first, 'EUR', 1, -5),
		row(second, 'USD', 1, 2.45e-7),
	]);
	expect(await tenant.failure(...billed({ output: 'totals', groupBy: 'reseller' }))).toMatch(
		/no column 'Tier2MpnId'/,
	);
});

test('unbilled usage is added up by subscription, past the limit of items', async () => {
	simulator.billing.files = exportFiles(simulator.data.customers, 60_000);
	const rows = await tenant.rows('invoiceLine.getUnbilled', {
		currencyCode: 'USD',
		dataset: 'usage',
		output: 'totals',
		groupBy: 'subscription',
	});
	expect(rows).toMatchObject(
		simulator.data.customers.map(({ id, licenses }) => ({
			customerId: id,
			subscriptionId: licenses.id.toLowerCase(),
			lineCount: 10_000,
		})),
	);
});

test('an invoice whose export is empty has no totals to bill from', async () => {
	simulator.billing.files = [];
	const filters = { customerId: simulator.data.customers[0].id };
	for (const parameters of [{ output: 'totals' }, { output: 'totals', filters }, { filters }])
		expect(await tenant.failure(...billed(parameters))).toMatch(/has no lines.*Allow No Lines/);
});

test.each([
	[false, ',', '-1.5'],
	[true, ';', '-1,5'],
])(
	"n8n's Extract From File reads the CSV back to the same values (semicolons: %s)",
	async (useSemicolons, delimiter, Total) => {
		const names = [
			'Smith, Jones; Co',
			'The "Best" Ltd',
			'Two\r\nLines\nHere',
			'Müller & Søn 東京',
			' padded ',
		];
		serve(
			names.map((CustomerName, index) => ({
				CustomerName,
				Total: -1.5,
				...(index > 2 && { Late: 'yes' }),
			})),
		);
		const { rows, items } = await n8n.run(
			manual([
				action(...billed({ output: 'csv', options: { useSemicolons } }), {
					credentials: tenant.credentials,
				}),
				node('Read', 'n8n-nodes-base.extractFromFile', {
					operation: 'csv',
					options: { delimiter, enableBOM: true, includeEmptyCells: true },
				}),
			]),
		);
		expect(rows('Read')).toEqual(
			names.map((CustomerName, index) => ({ CustomerName, Total, Late: index > 2 ? 'yes' : '' })),
		);
		const [{ binary }] = items('Action');
		expect(binary.data).toMatchObject({
			fileName: 'G000000104-reconciliation-0001.csv',
			mimeType: 'text/csv',
		});
		expect([...(await n8n.file(binary.data)).subarray(0, 3)]).toEqual([0xef, 0xbb, 0xbf]);
	},
);

test('each customer gets a file of its own lines, from one export', async () => {
	const { items } = await tenant.run(
		...billed({ output: 'csv', options: { filePerCustomer: true } }),
	);
	const { customers } = simulator.data;
	expect(items('Action')).toMatchObject(
		customers.map(({ id, name }) => ({
			json: { customerId: id, customerName: name, part: 1, lineCount: 10 },
		})),
	);
	for (const { json, binary } of items('Action')) {
		const rows = (await n8n.file(binary.data)).toString().trimEnd().split('\r\n').slice(1);
		expect(rows.map((row) => row.split(',')[1].toLowerCase())).toEqual(
			Array(10).fill(json.customerId),
		);
	}
	expect(simulator.graph.seen(/^POST/)).toHaveLength(1);
});

test('any split adds up to the unsplit totals exactly', async () => {
	const columns = [
		'EntitlementId',
		'UsageDate',
		'MeterName',
		'ProductName',
		'ResourceURI',
		'Tier2MpnId',
	];
	const amounts = fc.sample(fc.integer({ min: -1e9, max: 1e9 }), { seed: 20261224, numRuns: 300 });
	serve(
		amounts.map((units, index) => ({
			...invoiceLine(simulator.data.customers, index),
			BillingPreTaxTotal: `${units}e-7`,
		})),
	);
	const splits = fc.sample(fc.shuffledSubarray(columns, { minLength: 1 }), {
		seed: 20261224,
		numRuns: 12,
	});
	const options = { splitBy: '={{ $json.splitBy }}' };
	const input = [[], ...splits].map((splitBy) => ({ splitBy }));
	const { items } = await tenant.run(...billed({ dataset: 'usage', output: 'totals', options }), {
		input,
	});
	const unitsOf = (item) => {
		const sums = {};
		for (const { json, pairedItem } of items('Action'))
			if (pairedItem.item === item)
				sums[json.customerId] = (sums[json.customerId] ?? 0) + Math.round(json.subtotal * 1e7);
		return sums;
	};
	expect(Object.values(unitsOf(0)).reduce((sum, one) => sum + one)).toBe(
		amounts.reduce((sum, one) => sum + one),
	);
	for (const index of splits.keys()) expect(unitsOf(index + 1)).toEqual(unitsOf(0));
	expect(items('Action').length).toBeGreaterThan(1000);
});

test('Invoice Total is checked, and cannot be switched off by a filter or by an empty expression', async () => {
	const checked = (options, more) => billed({ output: 'totals', options, ...more });
	expect(
		(await tenant.rows(...checked({ invoiceTotal: 2076.63, splitBy: ['ProductName'] })))[0],
	).toMatchObject({ invoiceTaxRate: 0, productName: expect.any(String) });
	expect(
		(await tenant.rows(...checked({ invoiceTotal: 2284.29, invoiceTaxRates: '10%, 20' })))[0],
	).toMatchObject({ invoiceTaxRate: 10 });
	const filters = { customerId: simulator.data.customers[0].id };
	for (const [call, words] of [
		[
			checked({ invoiceTotal: 2284.29 }),
			/lines come to 2076\.63.*total is 2284\.29 USD.*'Invoice Tax Rates'/,
		],
		[checked({ invoiceTotal: 2076.63 }, { filters }), /only a part of it/],
		[checked({ invoiceTotal: '={{ $json.missing }}' }), /must be an amount/],
		[checked({ splitBy: '={{ "Colour" }}' }), /no column 'Colour'/],
	])
		expect(await tenant.failure(...call)).toMatch(words);
});
