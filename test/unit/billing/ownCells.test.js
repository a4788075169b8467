// How the rows and cells of a partner's own file or items become lines.
const { gzipSync } = require('node:zlib');
const { zipOfSeveral } = require('../../simulator/zip');
const { outcomeOf, source } = require('../helpers');

const { sourcesOfFiles } = source('domain/billing/sources/own/files');
const { tableOfItems } = source('domain/billing/sources/own/items');
const { OwnLines } = source('domain/billing/sources/own/ownLines');

const read = (sources) =>
	outcomeOf(async () => {
		const lines = [];
		for await (const batch of new OwnLines(await sources(), {}).read()) lines.push(...batch);
		return lines;
	});
const fileOf = (content) => ({
	name: 'a',
	async *open() {
		yield Buffer.from(content);
	},
});
const ofFiles = (...contents) => read(() => sourcesOfFiles(contents.map(fileOf)));
const ofItems = (items) => read(() => [tableOfItems(items)]);

const BASE = { CustomerName: 'A', Subtotal: 5, Currency: 'EUR' };
const HEADINGS = 'CustomerName,Subtotal,Currency';
function csvOf(...rows) {
	const full = rows.map((row) => ({ ...BASE, ...row }));
	const headings = Object.keys(Object.assign({}, ...full));
	const quoted = (cell = '') => `"${String(cell).replaceAll('"', '""')}"`;
	return [headings, ...full.map((row) => headings.map((heading) => quoted(row[heading])))]
		.map((cells) => `${cells.join()}\n`)
		.join('');
}

test.each([
	...[
		'PricingCurrency',
		'ProductName',
		'PublisherName',
		'SubscriptionDescription',
		'UnitType',
		'MeterDescription',
		'PromotionId',
		'ReferenceId',
		'ReservationOrderId',
	].map((column) => [column, 'text', 'text']),
	...['UnitPrice', 'EffectiveUnitPrice', 'BillableQuantity'].map((column) => [
		column,
		'1,5',
		'1.5',
	]),
	['SubscriptionStartDate', '30.1.2026', '2026-01-30'],
	['SubscriptionEndDate', '1/30/2027,  9:05 AM', '2027-01-30'],
	['ChargeEndDate', '46328,125', '2026-11-02'],
	['ChargeEndDate', ' ', ''],
	['Quantity', '1e2', '100'],
	['Quantity', '€ -', '0'],
	['Quantity', '0.12345678901234567891', '0.12345678901234567891'],
	['SkuName', "'=Suite", '=Suite'],
	['SkuName', "'  +Suite", '+Suite'],
	['SkuName', "'s-Gravenhage", "'s-Gravenhage"],
	['SkuName', "Pros'+Cons", "Pros'+Cons"],
	['SkuName', 'Suite 2.0', 'Suite 2.0'],
	['SkuName', '2.0 Suite', '2.0 Suite'],
	['SkuId', '="0001"', '0001'],
	['Tier2MpnId', '4100001.00', '4100001'],
])('a %s of %j is read as %j', async (column, cell, text) => {
	const [line] = await ofFiles(csvOf({ [column]: cell }));
	expect(line.text(column)).toBe(text);
});

test.each([
	['Quantity', '1+2'],
	['Quantity', '(1)2'],
	['Quantity', 'EURO 5'],
	['ChargeEndDate', '146328'],
	['ChargeEndDate', '46328 or so'],
	['ChargeEndDate', '30.1.2026 or so'],
])('a %s of %j is refused', async (column, cell) => {
	expect(await ofFiles(csvOf({ [column]: cell }))).toMatch(/is not a (number|date) \|/);
});

test.each(['EURO', 'xEUR'])('%s is no currency', async (Currency) => {
	expect(await ofFiles(csvOf({ Currency }))).toContain('Write its three letters');
});

test('a domain alone can name a customer', async () => {
	const [line] = await ofFiles('Customer Domain,Subtotal,Currency\na.example,5,EUR\n');
	expect(line.text('CustomerDomainName')).toBe('a.example');
});

test.each([
	['SyndicationPartnerSubscriptionNumber,Subtotal', /legacy invoice/],
	['TotalForCustomer,Subtotal', /legacy invoice/],
	['PostTaxTotal,Subtotal', /legacy invoice/],
	['BillingPreTaxTotal,SkuName', /daily usage/],
	['UsageDate,Subtotal', /There are no lines in the file "a" \| Use the whole/],
])('a file with the columns %s gives %s', async (columns, words) => {
	expect(await ofFiles(`CustomerName,Currency,${columns}\n`)).toMatch(words);
});

test('the headings may be in the 20th row, and no lower', async () => {
	const under = (titles) => ofFiles(`${'Title,x\n'.repeat(titles)}${csvOf({})}`);
	expect([(await under(19)).length, await under(20)]).toEqual([
		1,
		expect.stringContaining('The first is "Title, x"'),
	]);
});

test.each([
	[`${HEADINGS}\nA,5\nB,5,EUR\n`, /row 2 of the file "a" has 2 of its 3 cells \| Download/],
	[`${HEADINGS}\nA,5,EUR,,x\n`, /more cells than headings in row 2 .* \| Put a value/],
	[`${HEADINGS}\nA,5,EUR\n${HEADINGS}\n`, /headings come again in row 3.* \| Give each file/],
	[`${HEADINGS},Quantity\nA,5,EUR,1`, /cut off within the 'Quantity'/],
	[`${HEADINGS},BillableQuantity\nA,5,EUR,1.125`, /cut off within the 'BillableQuantity'/],
	[`${HEADINGS},CustomerId\nA,5,EUR,0123456789ab-cd`, /cut off within the 'CustomerId'/],
])('the rows of %j are not whole', async (text, words) => {
	expect(await ofFiles(text)).toMatch(words);
});

test.each([
	`${HEADINGS}, ,\nA,5,EUR\n`,
	`${HEADINGS}\nA,5,EUR, ,\n`,
	`${HEADINGS}\nCustomerName,5,EUR\n`,
	`${HEADINGS},Quantity\nA,5,EUR,1.50`,
	`${HEADINGS},CustomerId\nA,5,EUR,4ee6b485-7962-4052-e956-809a7694a846`,
])('those of %j are', async (text) => {
	expect(await ofFiles(text)).toHaveLength(1);
});

test.each([
	...['Total', 'Subtotal:', 'Gesamt', 'Gesamtsumme', 'Ergebnis', 'A Teilergebnis'].map(
		(CustomerName) => [{ CustomerName }, true],
	),
	[{ CustomerName: '', CustomerId: 'Total', Subtotal: 1 }, true],
	[{ CustomerName: '', CustomerDomainName: 'Total', Subtotal: 1 }, true],
	[{ ChargeType: '' }, true],
	[{ CustomerName: 'Total Care' }, false],
	[{ CustomerName: '', Subtotal: 6 }, false],
	...['ChargeType', 'ProductId', 'SkuName', 'ProductName', 'SubscriptionId'].map((column) => [
		{ CustomerName: 'Total', [column]: 'x' },
		false,
	]),
])('that %j is a row of sums is %s', async (row, isSum) => {
	const first = 'ChargeType' in row ? { ChargeType: 'new' } : {};
	expect(await ofFiles(csvOf(first, row))).toEqual(
		isSum ? expect.stringContaining('a row of sums or a remark in row 3') : expect.any(Array),
	);
});

test.each([
	{ CustomerName: 'B' },
	{ SubscriptionId: 'b' },
	{ SkuName: 'B' },
	{ ReferenceId: 'b' },
	{ ChargeStartDate: '2026-11-02' },
])('two files of one sum are not the same if a first or last line has %j', async (row) => {
	expect([
		await ofFiles(csvOf({}, {}), csvOf(row, {})),
		await ofFiles(csvOf({}, {}), csvOf({}, row)),
	]).toEqual([expect.any(Array), expect.any(Array)]);
});

test('nor if their amounts are in another order', async () => {
	expect(await ofFiles(csvOf({}, { Subtotal: 6 }), csvOf({ Subtotal: 6 }, {}))).toHaveLength(4);
});

test("a line without the invoice's number is of the others' invoice", async () => {
	expect(await ofFiles(csvOf({ InvoiceNumber: 'G1' }, {}))).toHaveLength(2);
});

test('lines of JSON are counted from 1', async () => {
	const text = [BASE, BASE, {}].map((line) => JSON.stringify(line)).join('\n');
	expect(await ofFiles(text)).toContain('in line 3 of');
});

test("a zip's only file is read whatever its name, and of several those that are named as data", async () => {
	const zipOf = (files) =>
		zipOfSeveral(
			Object.entries(files).map(([fileName, content]) => [Buffer.from(content), { fileName }]),
		);
	expect([
		await ofFiles(zipOf({ lines: csvOf({}) })),
		await ofFiles(
			zipOf({
				'a.json.gz': gzipSync(JSON.stringify(BASE)),
				'a.csv.pdf': 'x',
				'old/content.xml': 'x',
			}),
		),
	]).toMatchObject([{ length: 1 }, { length: 1 }]);
});

test('an item keeps its numbers, and gives a list as text and null as a blank', async () => {
	const item = { ...BASE, Subtotal: 1.125, ProductQualifiers: ['Trial'], SkuName: null };
	const [line] = await ofItems([item]);
	expect(['Subtotal', 'ProductQualifiers', 'SkuName'].map((one) => line.text(one))).toEqual([
		'1.125',
		'["Trial"]',
		'',
	]);
});

test('items repeat from two lines on, and are read in their order beyond any batch', async () => {
	const other = { ...BASE, Subtotal: 6 };
	expect(await ofItems([BASE, other, BASE, other])).toContain('repeat from item 3 on');
	const amounts = Array.from({ length: 501 }, (_, index) => index);
	const lines = await ofItems(amounts.map((Subtotal) => ({ ...BASE, Subtotal })));
	expect(lines.map((line) => line.value('Subtotal'))).toEqual(amounts);
	expect(await ofItems([{ Kunde: 'A' }])).toContain('No row in the input items has');
});

test("items with most of Microsoft's columns have the rest too, which Extract From File has left out", async () => {
	const texts =
		'InvoiceNumber CustomerId CustomerDomainName Tier2MpnId PricingCurrency ProductId SkuId SkuName ProductName PublisherName ChargeType SubscriptionId UnitType PromotionId ReferenceId';
	const item = { ...BASE, ...Object.fromEntries(texts.split(' ').map((column) => [column, 'x'])) };
	const hasPlan = async (lines) => (await lines)[0].nameOf('BillingFrequency') !== undefined;
	expect([
		await hasPlan(ofItems([item])),
		await hasPlan(ofItems([BASE])),
		await hasPlan(ofFiles(csvOf(item))),
	]).toEqual([true, false, false]);
});
