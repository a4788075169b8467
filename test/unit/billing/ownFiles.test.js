const { gzipSync } = require('node:zlib');
const { REAL_MONTH } = require('../../simulator/charges');
const { csvOf, linesOfInvoice, portalFile, sheetOf } = require('../../simulator/portalFile');
const { createUntidyData } = require('../../simulator/untidy');
const { zipOf, zipOfSeveral } = require('../../simulator/zip');
const { FILE_FORMS, excelDay } = require('../../support/fileForms');
const { workbookOf } = require('../../support/workbook');
const { fc, outcomeOf, source } = require('../helpers');
const { CONTOSO, billsOf } = require('./billHelpers');

const { sourcesOfFiles } = source('domain/billing/sources/own/files');
const { tableOfItems } = source('domain/billing/sources/own/items');
const { OwnLines } = source('domain/billing/sources/own/ownLines');

const ALL_LINES = linesOfInvoice(createUntidyData(), 'G000000104');
const oneOfEach = (keyOf) => new Map(ALL_LINES.map((line) => [keyOf(line), line])).values();
/** Each mutant prices them anew, so there a sample must do. */
const UNTIDY = process.env.IS_MUTATING
	? [
			...new Set([
				...oneOfEach((line) => line.CustomerId + line.CustomerName),
				...oneOfEach((line) => line.ChargeType + line.ProductId),
			]),
		]
	: ALL_LINES;
const MONTH = REAL_MONTH.map((line) => ({
	InvoiceNumber: 'G000000104',
	...CONTOSO,
	...line,
	Currency: 'EUR',
}));
const RULES = [
	{ product: 'azure', retailMarkup: 0 },
	{ sku: 'CFQ7TTC0LFLZ:0002', monthlyPrice: 57 },
	{ reseller: 4100001, markup: 8 },
];

const fileOf = (content, index, chunk = 16_384) => ({
	name: `${'ab'[index]}.csv`,
	async *open() {
		const bytes = Buffer.from(content);
		for (let start = 0; start < bytes.length; start += chunk)
			yield bytes.subarray(start, start + chunk);
	},
});

function priced(sources, { rules = [], answers = {}, ...more } = {}) {
	return outcomeOf(async () => {
		const own = new OwnLines(await sources(), answers);
		const source = {
			lines: own.read(),
			invoiceId: () => own.invoiceId ?? 'G1',
			ownColumns: own.columns,
		};
		return await billsOf([], rules, { markup: 15, source, ...more });
	});
}
const ofFiles = (contents, settings) =>
	priced(() => sourcesOfFiles(contents.map((one, index) => fileOf(one, index))), settings);
const ofItems = (items, settings) => priced(() => [tableOfItems(items)], settings);
const itemsOf = ([headings, ...rows]) =>
	rows.map((cells) =>
		Object.fromEntries(cells.flatMap((cell, at) => (cell === '' ? [] : [[headings[at], cell]]))),
	);

test.each(Object.keys(FILE_FORMS))(
	'a file that is %s gives the bills of the export',
	async (form) => {
		const expected = await billsOf(UNTIDY, RULES, { markup: 15 });
		expect(expected).toHaveLength(14);
		expect(await ofFiles(FILE_FORMS[form](UNTIDY), { rules: RULES })).toEqual(expected);
	},
);

test('items give them too: as the export has them, and as a workbook gives them, also under a title', async () => {
	const expected = await billsOf(UNTIDY, RULES, { markup: 15 });
	const sheet = sheetOf(UNTIDY, { date: excelDay, amount: Number });
	const titled = [sheet[0].map((_, at) => (at === 0 ? 'November' : `__EMPTY_${at}`)), ...sheet];
	const dated = UNTIDY.map((line) => ({ ...line, ChargeEndDate: new Date(line.ChargeEndDate) }));
	for (const items of [dated, itemsOf(sheet), [{}, ...itemsOf(titled), { November: ' ' }]])
		expect(await ofItems(items, { rules: RULES })).toEqual(expected);
});

const SHORT = 'CustomerName,Subtotal,Currency,ChargeStartDate\n';
const short = (...rows) =>
	SHORT + rows.map(([amount, day = '']) => `Contoso,"${amount}",EUR,${day}\n`).join('');
const costAndDay = async (...args) => {
	const bills = await ofFiles(...args);
	return typeof bills === 'string' ? bills : [bills[0].cost, bills[0].lines[0].from];
};

test('a markup needs a customer, an amount and a currency', async () => {
	expect(
		await ofFiles(['customer name;CURRENCY;Sub Total\nContoso;eur;100\nFabrikam;EUR;10,50'], {
			invoice: { total: 110.5, taxRates: [] },
		}),
	).toMatchObject([
		{
			payer: 'Contoso',
			owner: 'customer',
			status: 'ready',
			price: 115,
			lines: [{ kind: 'other' }],
		},
		{ payer: 'Fabrikam', status: 'ready', price: 12.08 },
	]);
});

test("tax counts toward the invoice's total, with or without a column Total", async () => {
	const invoice = { total: 119, taxRates: [] };
	for (const text of [
		'TaxTotal\nA,100,EUR,19',
		'TaxTotal,Total\nA,100,EUR,19,',
		'Total\nA,100,EUR,119',
	])
		expect(await ofFiles([`CustomerName,Subtotal,Currency,${text}\n`], { invoice })).toMatchObject([
			{ cost: 100 },
		]);
});

test.each([
	['1,234.50', 1234.5],
	['1.234,50 €', 1234.5],
	['1 234,5', 1234.5],
	["CHF 1'234.50", 1234.5],
	['12,34,567.5', 1234567.5],
	['1.234.567', 1234567],
	['0,125', 0.125],
	['1234,567', 1234.567],
	['−12.5', -12.5],
	['12,50-', -12.5],
	['-R$12.50', -12.5],
	['+2,45E-07', 2.45e-7],
	['0.12345678901234567891', 0.12345678901234568],
	['99 kr', 99],
])('the amount %s is %d', async (amount, cost) => {
	expect(await costAndDay([short([amount])])).toEqual([cost, null]);
});

test.each([
	[[short(['1,250'], ['1,5'])], {}, [2.75, null]],
	[[short(['1,250'], ...Array(4000).fill([0]), ['1.5'])], {}, [1251.5, null]],
	[[short(['1,250']), short(['1.5'])], {}, [1251.5, null]],
	[[short(['1,250'], ['1,5']), short(['1,250'], ['1.5'])], {}, [1254.25, null]],
	[[short(['1,250'])], { decimalMark: 'comma' }, [1.25, null]],
	[
		[short(['1,250'])],
		{},
		`The 'Subtotal' "1,250" in row 2 of the file "a.csv" is ambiguous: no line shows whether its mark separates decimals or thousands | Choose that in the option 'Decimal Mark'.`,
	],
	[
		[short(['1,5'], ['1.5'])],
		{},
		/^The lines mix decimal points and decimal commas\. .*"1,5" in row 2 .*"1.5" in row 3 .* \| Use the file as you/,
	],
	[
		[short(['1,5'])],
		{ decimalMark: 'point' },
		/"1,5" in row 2 .* does not fit the option 'Decimal Mark' \| Change/,
	],
	[[short([1, '2/11/2026'], [1, '30/11/2026'])], {}, [2, '2026-11-02']],
	[[short([1, '2/11/2026 12:00:00 AM'], [1, '11/30/2026'])], {}, [2, '2026-02-11']],
	[[short([1, '2-11-26'])], { dateOrder: 'dayFirst' }, [1, '2026-11-02']],
	[[short([1, '2.11.2026'])], {}, [1, '2026-11-02']],
	[[short([1, '11/11/2026'])], {}, [1, '2026-11-11']],
	[[short([1, '2026/11/02'])], {}, [1, '2026-11-02']],
	[[short([1, '46328.75'])], {}, [1, '2026-11-02']],
	[[short([1, '1/1/0001'], [1, '0'], [1, 'N/A'])], {}, [3, null]],
	[
		[short([1, '2/11/2026'])],
		{},
		/"2.11.2026" in row 2 .* whether the day or the month comes first \| .*'Date Order'/,
	],
	[[short([1, '11.01.2026'], [1, '11/30/2026'])], {}, /^The lines mix two orders of day and month/],
	[
		[short([1, '46033'], [1, '11/30/2026'])],
		{},
		/^A spreadsheet has converted only some dates.*"46033" in row 2 .* is a number.* row 3 /,
	],
	[
		[short([1, '31/31/2026'])],
		{},
		/"31.31.2026" in row 2 of the file "a.csv" is not a date \| Correct that cell/,
	],
	...['12,34.5', '1.2.3', '15%', '#VALUE!', '--1'].map((amount) => [
		[short([amount])],
		{},
		/in row 2 .* is not a number/,
	]),
])('a file settles how it writes amounts and dates (%#)', async (files, answers, expected) => {
	const outcome = await costAndDay(files, { answers });
	if (Array.isArray(expected)) expect(outcome).toEqual(expected);
	else expect(outcome).toMatch(expected);
});

const WHOLE = portalFile(MONTH);
const [HEADINGS, ...ROWS] = sheetOf(MONTH);
const withRow = (cells) =>
	csvOf([HEADINGS, ...ROWS, HEADINGS.map((heading) => cells[heading] ?? '')]);
const SUMS =
	/^There is a row of sums or a remark in row \d+ of the file "a.csv", .* \| Delete that row/;

test.each([
	['a row of sums', [withRow({ Subtotal: 3391.9 })], SUMS],
	[
		'one with a label and a currency',
		[withRow({ ProductName: 'Grand Total', Subtotal: 1, Currency: 'EUR' })],
		SUMS,
	],
	["a customer's sum", [`${short([5])}Contoso Total,5,EUR,\n`], SUMS],
	['a sum without a label', [`${short([5], [6])},11,EUR,\n`], SUMS],
	[
		'a sum without a currency',
		[`${short([5])}Alle,5,,\n`],
		/^The 'Currency' in row 3 .* is empty \| Write its three letters.* row of sums/,
	],
	['a line without an amount', [short([''])], /^The 'Subtotal' in row 2 .* is empty \| Fill it in/],
	['a currency that is a sign', [`${SHORT}A,5,€,\n`], /^The 'Currency' in row 2 .* is "€"/],
	[
		'the same file twice',
		[WHOLE, FILE_FORMS['saved in Germany'](MONTH)[0]],
		/^The same lines are in the file "a.csv" and in the file "b.csv", .* \| Give each file once/,
	],
	['two files that were joined', [WHOLE + WHOLE], /^The headings come again in row 21 /],
	[
		'two invoices',
		[WHOLE, portalFile([{ ...MONTH[0], InvoiceNumber: 'g2' }])],
		/^The lines are of two invoices: row 2 of the file "b.csv" has "G2", and earlier ones have "G000000104" \| Price each/,
	],
	[
		'daily usage',
		['CustomerId,CustomerName,SkuName,UsageDate,BillingPreTaxTotal\n'],
		/are daily usage, .* \| Use the reconciliation file/,
	],
	['daily usage as JSON Lines', ['{"CustomerId":"a","UsageDate":"2026-11-01"}'], /are daily usage/],
	[
		'a legacy file',
		['CustomerName,Subtotal,Currency,DurableOfferId\nA,1,EUR,x\n'],
		/those of a legacy invoice/,
	],
	[
		'a legacy file of usage',
		['CustomerCompanyName,PretaxCharges,Currency\nA,1,EUR\n'],
		/those of a legacy invoice/,
	],
	[
		'other headings',
		['Kunde;Betrag\nA;1\n'],
		/^No row in the file "a.csv" has the headings.* "Kunde;Betrag" \| Bills need the columns/,
	],
	[
		'a missing column',
		['Title\nCustomerName,Cost,Currency\nA,1,EUR\n'],
		/have no column 'Subtotal' \| .*Edit Fields/,
	],
	['no customer', ['SkuName,Subtotal,Currency\nA,1,EUR\n'], /have no column 'CustomerId'/],
	[
		'two columns for one',
		['CustomerName,Sub total,SUBTOTAL,Currency\n'],
		/two columns for 'Subtotal': "Sub total" and "SUBTOTAL" \| Rename/,
	],
	[
		'a separator within a value',
		[`${SHORT}Smith, Jones,5,EUR,1/1/2026\n`],
		/^There are more cells than headings in row 2 /,
	],
	[
		'an amount that may be cut',
		['CustomerName,Currency,Subtotal\nA,EUR,10'],
		/may be cut off within the 'Subtotal' in row 2 .* \| .*add a line break/,
	],
	[
		'a quote without end',
		[`${SHORT}\n"A,5,EUR,\n`],
		/cut off or damaged in row 3: a quote is not closed \| No bills/,
	],
	[
		'a cut in JSON Lines',
		[`${JSON.stringify(UNTIDY[0])}\n{"a`],
		/^The file "a.csv" is cut off or damaged: a line is not/,
	],
	[
		'a line of JSON without a currency',
		['{"Subtotal":1}'],
		/^The 'Currency' in line 1 of the file "a.csv" is empty/,
	],
	['a cut gzip', [gzipSync(WHOLE).subarray(0, -9)], /cannot be unzipped to its end/],
	['headings alone', [SHORT], /^There are no lines in the file "a.csv" \|/],
	['nothing', [''], /it is empty/],
	[
		'Windows-1252',
		[Buffer.from(`${SHORT}Müller,5,EUR,\n`, 'latin1')],
		/is not UTF-8 text \| Save it as CSV UTF-8\.$/,
	],
	['UTF-16', [Buffer.from(`\ufeff${WHOLE}`, 'utf16le')], /Save it as CSV UTF-8/],
	['a workbook', [workbookOf([HEADINGS])], /is a workbook \| .*Extract From File/],
	['an old workbook', [Buffer.from('d0cf11e0a1b11ae1', 'hex')], /is a workbook, or/],
	[
		'a zip of other files',
		[zipOfSeveral(['a.pdf', 'b.pdf'].map((fileName) => [Buffer.from('x'), { fileName }]))],
		/holds no CSV file/,
	],
	[
		'too much',
		[zipOf(Buffer.from(WHOLE), { statedSize: 2001 * 1024 * 1024 })],
		/is over 2,000 MB unzipped, which is the limit \| Split it/,
	],
])('%s gives no bills', async (_, files, words) => {
	expect(await ofFiles(files)).toMatch(words);
});

test('a file that is cut at any byte within a row is an error, unless all that is lost bears on no price', async () => {
	const text = portalFile(MONTH.slice(0, 2));
	const whole = await ofFiles([text]);
	for (let end = text.indexOf('\n', text.indexOf('\n') + 1) + 2; end < text.length; end++) {
		const outcome = await ofFiles([text.slice(0, end)]);
		expect(outcome).toEqual(typeof outcome === 'string' ? expect.stringContaining('row 3') : whole);
	}
});

test('the size of the chunks changes nothing', async () => {
	const [text] = FILE_FORMS['saved in Germany'](UNTIDY);
	const expected = await ofFiles([text]);
	const property = fc.asyncProperty(fc.integer({ min: 50, max: 90_000 }), async (size) =>
		expect(await priced(() => sourcesOfFiles([fileOf(text, 0, size)]))).toEqual(expected),
	);
	await fc.assert(property, { numRuns: 5 });
});

test("items are refused when they repeat or are too many, and Microsoft's spelling of a heading counts", async () => {
	const item = { CustomerName: 'A', 'Sub Total': 9, Subtotal: 5, Currency: 'EUR' };
	expect([
		await ofItems([...MONTH, ...MONTH]),
		await ofItems([...MONTH, ...MONTH, ...MONTH]),
		await ofItems(Array(500_001).fill(item)),
		await ofItems([item, { ...item, Subtotal: 'x' }]),
		await ofItems(Array(4).fill(item)),
	]).toMatchObject([
		expect.stringMatching(/^The input items repeat from item 20 on, .* \| Read each file once/),
		expect.stringContaining('from item 20 on'),
		expect.stringMatching(/500,001 input items, and the limit is 500,000 \| Set 'Source' to File/),
		expect.stringContaining('"x" in item 2 is not a number'),
		[{ cost: 20 }],
	]);
});

test.each([
	[{ customer: CONTOSO.CustomerId }, 'CustomerId'],
	[{ customer: 'contoso.example' }, 'CustomerDomainName'],
	[{ sku: 'CFQ7TTC0LDPB:0001' }, 'ProductId'],
	[{ subscriptionId: CONTOSO.CustomerId }, 'SubscriptionId'],
	[{ product: 'Visio' }, 'SkuName'],
	[{ product: 'license' }, 'ProductId'],
	[{ product: 'credit' }, 'ChargeType'],
	[{ reseller: 41 }, 'Tier2MpnId'],
	[{ term: 'P1Y' }, 'ProductId'],
	[{ markup: '', retailMarkup: 0 }, 'ProductId'],
])('the rule %j needs the column %s', async (rule, column) => {
	expect(
		await ofFiles([short([5])], {
			rules: [
				{ customer: 'Contoso', markup: 5 },
				{ markup: 5, ...rule },
			],
		}),
	).toMatch(
		`The price rule in row 2 needs the column '${column}', which the lines do not have | Add`,
	);
});

test.each([
	['ProductId', { sku: 'CFQ7TTC0LDPB:0001', markup: 5 }, /needs the column 'SkuId'/],
	['ProductId', { retailMarkup: 0 }, /needs the column 'PriceAdjustmentDescription'/],
	['ProductName', { product: 'Visio', markup: 5 }, /"cost":5/],
	['TermAndBillingCycle', { product: 'license', markup: 5 }, /"cost":5/],
])('with the column %s, the rule %j gives %s', async (column, rule, outcome) => {
	const file = `CustomerName,Subtotal,Currency,${column}\nA,5,EUR,x\n`;
	expect(JSON.stringify(await ofFiles([file], { rules: [rule] }))).toMatch(outcome);
});

test('a monthly price needs the cycle, the seats and their prices, and the subscription where lines are alike', async () => {
	const line = {
		CustomerName: 'A',
		SkuName: 'Suite',
		Currency: 'EUR',
		ChargeType: 'renew',
		ChargeStartDate: '2026-11-01',
		ChargeEndDate: '2026-11-30',
		BillingFrequency: 'Monthly',
		Quantity: 10,
		Subtotal: 100,
	};
	const pricesOf = async (items) =>
		(await ofItems(items, { rules: [{ product: 'Suite', monthlyPrice: 15 }] }))[0].lines.map(
			({ price, problem }) => price ?? problem,
		);
	expect([
		await pricesOf([line]),
		await pricesOf([line, line]),
		await pricesOf([line, { ...line, Subtotal: 90 }]),
	]).toEqual([[150], [300], [expect.stringContaining('it names no subscription')]]);
});
