// Get Customer Bills from a partner's own files and items, and the example try-your-file.
const { linesOfInvoice, portalFile, sheetOf } = require('../simulator/portalFile');
const { filesNode } = require('../support/binaryInput');
const { loadExample } = require('../support/examples');
const { FILE_FORMS, excelDay } = require('../support/fileForms');
const { formUrlOf, nextPageOf, open, request, submit } = require('../support/forms');
const { textOf } = require('../support/mailbox');
const { workbookOf } = require('../support/workbook');
const { action, manual, node } = require('../support/workflows');
const { useTenant } = require('./useTenant');

const invoiceId = 'G000000104';
const PRICES = {
	defaultMarkup: '15%',
	priceRules: JSON.stringify([
		{ product: 'azure', retailMarkup: 0 },
		{ sku: 'CFQ7TTC0LFLZ:0002', monthlyPrice: 57 },
		{ reseller: 4100001, markup: 8 },
	]),
};

let n8n, simulator, billing, lines, expected, form;
useTenant(
	async (tenant) => {
		({ n8n, simulator } = tenant);
		billing = { credentials: await n8n.connect(simulator, { host: 'graph' }) };
		lines = linesOfInvoice(simulator.data, invoiceId);
		expected = await tenant.rows('invoiceLine.getBills', { invoiceId, ...PRICES }, billing);
		form = await n8n.publish(loadExample('try-your-file', simulator, {}));
		simulator.reset();
	},
	{ isUntidy: true },
);
afterAll(() => n8n.unpublish(form));

async function billsAfter(nodes, parameters, { input, ...more } = {}) {
	const bills = action(
		'invoiceLine.getBills',
		{ ...PRICES, ...parameters },
		{ typeVersion: 1.1, ...more },
	);
	const { rows, error } = await n8n.run(manual([...nodes, bills], { input }));
	return error ? `${error.message} | ${error.description}` : rows('Action');
}
const extract = (operation) =>
	node('Extract', 'n8n-nodes-base.extractFromFile', { operation }, { typeVersion: 1.1 });

test.each(Object.keys(FILE_FORMS))(
	'a file that is %s gives the bills of the export, and nobody is called',
	async (name) => {
		expect(await billsAfter([filesNode(FILE_FORMS[name](lines))], { source: 'file' })).toEqual(
			expected,
		);
		expect([expected.length, simulator.graph.requests, simulator.login.requests]).toEqual([
			14,
			[],
			[],
		]);
	},
);

test.each([
	[{ output: 'csv' }, 'file'],
	[{ output: 'csv', options: { useSemicolons: true, filePerCustomer: true } }, 'file'],
	[{ output: 'file' }, 'file'],
	[{ output: 'items', returnAll: true }, 'items'],
])('our own output %j gives them too', async (parameters, source) => {
	const exported = action(
		'invoiceLine.getBilled',
		{ invoiceId, ...parameters },
		{ ...billing, name: 'Export' },
	);
	expect(await billsAfter([exported], { source })).toEqual(expected);
});

test('so do the items of a workbook and of a CSV file', async () => {
	const workbook = workbookOf(sheetOf(lines, { date: excelDay, amount: Number }));
	expect(await billsAfter([filesNode([workbook]), extract('xlsx')], { source: 'items' })).toEqual(
		expected,
	);
	expect(
		await billsAfter([filesNode([portalFile(lines)]), extract('csv')], { source: 'items' }),
	).toEqual(expected);
});

test("a distributor's own headings need Edit Fields, and the invoice's number", async () => {
	const input = [{ Kunde: 'Contoso', Betrag: '1.250' }];
	const fields = {
		CustomerName: '={{ $json.Kunde }}',
		Subtotal: '={{ $json.Betrag }}',
		Currency: 'EUR',
	};
	const assignments = Object.entries(fields).map(([name, value]) => ({
		id: name,
		name,
		value,
		type: 'string',
	}));
	const rename = node(
		'Rename',
		'n8n-nodes-base.set',
		{ assignments: { assignments } },
		{ typeVersion: 3.4 },
	);
	const of = (parameters) =>
		billsAfter([rename], { source: 'items', priceRules: '[]', ...parameters }, { input });
	const options = { decimalMark: 'comma' };
	expect([
		await of({}),
		await of({ options }),
		await of({ options, invoiceId: 're 2026/11' }),
	]).toMatchObject([
		expect.stringContaining("Choose that in the option 'Decimal Mark'"),
		expect.stringMatching(/no 'InvoiceNumber' \| Enter the invoice's number/),
		[{ invoiceId: 'RE 2026/11', customerName: 'Contoso', price: 1437.5, status: 'ready' }],
	]);
});

test.each([
	[
		{ source: 'file' },
		{ executeOnce: true },
		/^'Execute Once' is on, .* the first file \| Turn it off/,
	],
	[{ source: 'items' }, { executeOnce: true }, /only the first line/],
	[
		{ source: 'file', binaryPropertyName: 'sheet' },
		{},
		/no file in the field "sheet" \| .* one of: data\.$/,
	],
	[
		{ source: 'file', invoiceId: 'G000000105' },
		{},
		/are of the invoice "G000000104", and the field/,
	],
	[{ source: 'file', options: { invoiceTotal: 5 } }, {}, /^The lines come to/],
	[
		{ source: 'file', defaultMarkup: '={{ 5 + $itemIndex }}' },
		{},
		/with different 'Default Markup'/,
	],
])('%j with %j is an error', async (parameters, more, words) => {
	expect(await billsAfter([filesNode(FILE_FORMS['two files'](lines))], parameters, more)).toMatch(
		words,
	);
});

describe('the example try-your-file', () => {
	async function pageFor(file, markup, rules) {
		const values = [new File([file], 'invoice.csv'), markup, ...(rules ? [rules] : [])];
		const execution = await request(n8n, form, () =>
			submit(formUrlOf(n8n, form), undefined, values),
		);
		return await open(nextPageOf(execution));
	}
	const wordsOf = (page) => textOf(page.replaceAll('><', '> <')).replace(/\s+/g, ' ');
	const FILE =
		'InvoiceNumber,CustomerName,Subtotal,Currency\nG1,<b>$& Co,100,EUR\nG1,Müller,200,EUR\nG1,Loss,-10,EUR\n';
	const RULES = [
		['Customer', 'Markup'],
		['Müller', 20],
		['<i>Gone', 5],
	];

	test.each([
		['no rules', undefined, '200.00 220.00 20.00', '290.00 319.00 29.00'],
		[
			'rules as CSV',
			new File([RULES.map((row) => row.join(';')).join('\n')], 'rules.csv'),
			'200.00 240.00 40.00',
			'290.00 339.00 49.00',
		],
	])(
		"with %s answers with each customer's cost, price and profit, and what is held",
		async (_, rules, figures, sums) => {
			const page = await pageFor(FILE, '10%', rules);
			for (const words of [
				'<b>$& Co Charge: 110.00 100.00 110.00 10.00',
				figures,
				'The bill is below zero',
				'-10.00 -11.00 -1.00 Held',
				`All ${sums}`,
			])
				expect(wordsOf(page)).toContain(words);
			expect([/<[bi]>/.test(page), wordsOf(page).endsWith('<i>Gone: markup 5%')]).toEqual([
				false,
				!!rules,
			]);
		},
	);

	test('takes no rules from a workbook, and says how to save them', async () => {
		const page = await pageFor(FILE, '10%', new File([workbookOf(RULES)], 'Rules.XLSX'));
		expect(textOf(page)).toContain('Save the sheet as CSV UTF-8.');
	});

	test('says why a file gives no bills', async () => {
		expect(textOf(await pageFor(`${FILE}G1,A,<b>,EUR\n`, '10%'))).toContain(
			'"<b>" in row 5 of the file "invoice.csv" is not a number',
		);
	});
});
