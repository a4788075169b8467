const { csvOf, currentRows } = require('../simulator/priceSheet');
const { zipOf } = require('../simulator/zip');
const { fc, source } = require('./helpers');

const { collect } = source('plumbing/common/inOrder');
const { readCsv } = source('plumbing/common/csv');
const { PriceIndex, priceOn } = source('domain/prices/lookUp');
const { readPrices, textOfList } = source('domain/prices/priceFile');
const { perMonth } = source('domain/prices/priceRows');

function* inChunks(bytes, size) {
	for (let start = 0; start < bytes.length; start += size)
		yield bytes.subarray(start, start + size);
}

const pricesIn = async (bytes) => (await collect(readPrices(textOfList([bytes])))).flat();

test('any cells are read back from any form of CSV and zip, in chunks of any size', async () => {
	const cell = fc.string({ unit: fc.constantFrom(...'a ,"\r\n\'é東🙂'), maxLength: 6 });
	const property = fc.asyncProperty(
		fc.array(fc.record({ First: cell.map((text) => `x${text}`), Second: cell, Third: cell }), {
			minLength: 1,
			maxLength: 6,
		}),
		fc.record({
			hasMark: fc.boolean(),
			lineEnd: fc.constantFrom('\n', '\r\n'),
			quotesAll: fc.boolean(),
			hasLastEnd: fc.boolean(),
		}),
		fc.option(fc.record({ isStored: fc.boolean(), isStreamed: fc.boolean() })),
		fc.integer({ min: 1, max: 30 }),
		async (rows, form, zip, size) => {
			const csv = csvOf(rows, form);
			const read = await collect(
				readCsv(textOfList(inChunks(zip ? zipOf(csv, zip) : csv, size)), {}),
			);
			expect(read.flat().map(({ cells }) => cells)).toEqual([
				Object.keys(rows[0]),
				...rows.map(Object.values),
			]);
		},
	);
	await fc.assert(property, { numRuns: 150 });
});

const ROWS = currentRows('US').slice(0, 2);
const endingInPrice = ROWS.map(({ ProductId, SkuId, Currency, UnitPrice }) => ({
	ProductId,
	SkuId,
	Currency,
	UnitPrice,
}));

test.each([{}, { isStored: true }, { isStreamed: true }])(
	'a zip %j that is cut at any length is an error',
	async (form) => {
		const zip = zipOf(csvOf(endingInPrice), form);
		for (let length = 0; length < zip.length; length++)
			await expect(pricesIn(zip.subarray(0, length))).rejects.toThrow(/cut off or damaged/);
	},
);

test('a zip with any byte changed gives the same prices or an error', async () => {
	const zip = zipOf(csvOf(endingInPrice), { isStored: true });
	const expected = await pricesIn(zip);
	for (let index = 0; index < zip.length; index++) {
		const changed = Buffer.from(zip);
		changed[index] ^= 1;
		expect(await pricesIn(changed).catch((error) => (error.cure ? expected : error))).toEqual(
			expected,
		);
	}
});

// A cut at a row's end cannot be seen in the text. There, the download's own length shows it.
test.each([
	[ROWS, {}],
	[ROWS, { quotesAll: true, lineEnd: '\r\n' }],
	[endingInPrice, {}],
	[endingInPrice, { quotesAll: true }],
])('a CSV that is cut at any length gives an error, or whole rows (%#)', async (rows, form) => {
	const csv = csvOf(rows, form);
	const expected = await pricesIn(csv);
	let passed = 0;
	for (let length = 0; length < csv.length; length++) {
		const prices = await pricesIn(csv.subarray(0, length)).catch((error) =>
			error.cure ? undefined : error,
		);
		if (!prices) continue;
		expect(prices).toEqual(expected.slice(0, prices.length));
		passed++;
	}
	expect(passed).toBeLessThanOrEqual(4 * rows.length);
});

test.each([
	['EffectiveStartDate', '2/1/2023 0:00', { effectiveFrom: '2023-02-01T00:00:00.000Z' }],
	['EffectiveEndDate', '2/1/2023 12:30:00 PM', { effectiveUntil: '2023-02-01T12:30:00.000Z' }],
	['SkuId', '1.0', { skuId: '0001' }],
	['EffectiveStartDate', '2026-02-01 00:00:00Z', { effectiveFrom: '2026-02-01T00:00:00.000Z' }],
])('the %s %s is read as a spreadsheet means it', async (column, value, expected) => {
	expect(await pricesIn(csvOf([{ ...ROWS[0], [column]: value }]))).toMatchObject([expected]);
});

test('a row that names no product, such as a total, is no price', async () => {
	const total = { ProductId: '', SkuId: '', Currency: '', UnitPrice: '99' };
	await expect(pricesIn(csvOf([...endingInPrice, total]))).rejects.toThrow(
		'row 4 has no ProductId',
	);
});

test.each([
	['68.4', 12, 5.7],
	['1.1', 1, 1.1],
	['100', 36, 2.777778],
	['2.4E-05', 12, 0.000002],
	['123456789012.36', 12, 10288065751.03],
])('%s for %i months is %d a month', (price, months, expected) => {
	expect(perMonth(price, months)).toBe(expected);
});

describe('the price at a time', () => {
	const at = (day) => new Date(day).toISOString();
	const row = (unitPrice, from, until = '9999-11-30') => ({
		...{ productId: 'P', skuId: 'S', termDuration: 'P1Y', billingCycle: 'annual', currency: 'EUR' },
		...{ unitPrice, effectiveFrom: at(from), effectiveUntil: at(until) },
	});
	const wanted = { offer: { productId: 'P', skuId: 'S' }, termMonths: 12, billingCycle: 'annual' };
	const priceOf = (current, future, time) =>
		priceOn(
			wanted,
			{ current: new PriceIndex(current), future: new PriceIndex(future) },
			{ time: at(time), now: at('2026-12-21T09:00Z') },
		).unitPrice;
	const [OLD, NEW] = [row(100, '2024-01-01'), row(120, '2026-12-01')];

	test.each([
		['of two rows without an end', [OLD, NEW], [], '2026-12-21T09:00Z', 120],
		[
			'before an older row ends',
			[NEW, row(100, '2024-01-01', '2026-12-31')],
			[],
			'2026-12-30',
			100,
		],
		[
			'on the day that it ended at midnight',
			[NEW, row(100, '2024-01-01', '2026-12-21')],
			[],
			'2026-12-21T09:00Z',
			120,
		],
		['before a withdrawal', [OLD], [row(100, '2024-01-01', '2027-02-01')], '2027-01-31', 100],
		[
			'after an end that has a successor',
			[OLD],
			[row(100, '2024-01-01', '2027-02-01'), row(130, '2027-02-01')],
			'2027-02-01',
			130,
		],
	])('%s', (_, current, future, time, expected) => {
		expect(priceOf(current, future, time)).toBe(expected);
	});

	test('after a withdrawal is an error', () => {
		expect(() => priceOf([OLD], [row(100, '2024-01-01', '2027-02-01')], '2027-02-01')).toThrow(
			/withdraws.*on 2027-02-01/,
		);
	});
});
