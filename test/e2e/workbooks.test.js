// Extract From File gives a workbook's failed formula as a blank cell, which must not reach a bill.
const { filesNode } = require('../support/binaryInput');
const { sharedN8n } = require('../support/n8n');
const { workbookOf } = require('../support/workbook');
const { action, manual, node } = require('../support/workflows');

const n8n = sharedN8n();
const NA = { failed: '#N/A' };
const LINES = [
	['InvoiceNumber', 'CustomerName', 'Subtotal', 'Currency'],
	['G1', 'Contoso', 100, 'EUR'],
	['G1', 'Fabrikam', 200, 'EUR'],
];
const RULES = [
	['Customer', 'Markup'],
	['Contoso', 5],
];
const FAILED_RULES = [RULES[0], [NA, 5]];
const PRICES = [105, 230];

const extract = (parameters) =>
	node(
		'Extract',
		'n8n-nodes-base.extractFromFile',
		{ operation: 'xlsx', ...parameters },
		{ typeVersion: 1.1 },
	);
const code = (name, jsCode) => node(name, 'n8n-nodes-base.code', { jsCode }, { typeVersion: 2 });
const lines = () =>
	code(
		'Lines',
		`const [headings, ...rows] = ${JSON.stringify(LINES)};
		return rows.map((row) => Object.fromEntries(row.map((cell, at) => [headings[at], cell])));`,
	);

async function pricesAfter(nodes, parameters) {
	const bills = action(
		'invoiceLine.getBills',
		{ source: 'items', defaultMarkup: '15%', ...parameters },
		{ typeVersion: 1.1 },
	);
	const { rows, error } = await n8n.run(manual([...nodes, bills]));
	return error ? `${error.message} | ${error.description}` : rows('Action').map((one) => one.price);
}
const withRules = (workbook, { reading, options = {} } = {}) =>
	pricesAfter([filesNode([workbook]), extract(reading), lines()], {
		priceRules: "={{ $('Extract').all() }}",
		options,
	});

test('a customer of #N/A is an error that names the cell, and no rule for everybody', async () => {
	expect(await withRules(workbookOf(RULES))).toEqual(PRICES);
	expect(await withRules(workbookOf(FAILED_RULES))).toMatch(
		/^The workbook that the node 'Extract' reads has "#N\/A" in the cell A2, under "Customer".* \| Mend the formula/,
	);
});

test('a failed formula does not matter in a note, or in an ignored column', async () => {
	const rules = [
		[...RULES[0], 'Note', 'Description', 'Our cost'],
		[...RULES[1], NA, { failed: '#REF!' }, { failed: '#DIV/0!' }],
	];
	const ignoring = (ignoreColumns) => withRules(workbookOf(rules), { options: { ignoreColumns } });
	expect([await ignoring('Our cost, description'), await ignoring('Our cost')]).toEqual([
		PRICES,
		expect.stringContaining('"#REF!" in the cell D2'),
	]);
});

test('only the sheet that is read counts', async () => {
	const reading = (sheetName) => ({ reading: { options: { sheetName } } });
	const workbook = workbookOf(RULES, { 'Old & new': FAILED_RULES, Copy: RULES });
	const failed = expect.stringContaining('in the cell A2');
	expect([
		await withRules(workbook),
		await withRules(workbook, reading('Copy')),
		await withRules(workbook, reading('Old & new')),
		await withRules(workbook, reading("={{ 'Old' + ' & new' }}")),
	]).toEqual([PRICES, PRICES, failed, failed]);
});

test('a column counts under the heading that it had before it was renamed', async () => {
	const assignments = [
		{ id: 'a', name: 'customer', type: 'string', value: '={{ $json.Kunde }}' },
		{ id: 'b', name: 'markup', type: 'number', value: '={{ $json.Aufschlag }}' },
	];
	const rename = node(
		'Rename',
		'n8n-nodes-base.set',
		{ assignments: { assignments } },
		{ typeVersion: 3.4 },
	);
	const of = (customer) =>
		pricesAfter(
			[
				filesNode([
					workbookOf([
						['Kunde', 'Aufschlag', 'Betreuer'],
						[customer, 5, NA],
					]),
				]),
				extract(),
				rename,
				lines(),
			],
			{ priceRules: "={{ $('Rename').all() }}" },
		);
	expect([await of('Contoso'), await of(NA)]).toEqual([
		PRICES,
		expect.stringContaining('in the cell A2, under "Kunde"'),
	]);
});

test("the lines' columns count too, also under a title, and a column of the partner's own does not", async () => {
	const of = (name) =>
		pricesAfter([
			filesNode([
				workbookOf([
					['November', { failed: '#REF!' }],
					[...LINES[0], 'Account manager'],
					[...LINES[1], NA],
					['G1', name, 200, 'EUR'],
				]),
			]),
			extract(),
		]);
	expect([await of('Fabrikam'), await of(NA)]).toEqual([
		[115, 230],
		expect.stringContaining('in the cell B4, under "CustomerName"'),
	]);
});

test("so do the ledger's", async () => {
	const ledger = workbookOf([
		['invoiceId', 'payer', 'currency', 'price', 'state'],
		['G1', 'Contoso', 'EUR', 115, NA],
	]);
	const options = { alreadyBilled: "={{ $('Extract').all() }}" };
	expect(await pricesAfter([filesNode([ledger]), extract(), lines()], { options })).toContain(
		'in the cell E2, under "state"',
	);
});

test('a workbook that cannot be looked into is refused, with the way to save it', async () => {
	const convert = node('Convert', 'n8n-nodes-base.convertToFile', { operation: 'ods' });
	const rules = code('Rules', "return [{ customer: 'Contoso', markup: 5 }];");
	expect(
		await pricesAfter([rules, convert, extract({ operation: 'ods' }), lines()], {
			priceRules: "={{ $('Extract').all() }}",
		}),
	).toMatch(/cannot be checked for failed formulas: it is not an xlsx file.* \| Save it as xlsx/);
});
