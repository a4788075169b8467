const { outcomeOf, source } = require('../helpers');
const { batchesOf, noColumn } = require('./helpers');

const { intoCsv } = source('domain/billing/csv/files');
const { Sheet } = source('domain/billing/csv/sheet');
const { plainStore } = source('domain/billing/csv/stores');

const ROOMY = { rows: 1000, bytes: 100_000 };

/** Each file as its part's number, its owner's id, its count of lines and its text. */
const filesOf = (
	lines,
	{ dialect = { separator: ';', decimalMark: ',' }, perCustomer = false, limits } = {},
) =>
	outcomeOf(async () => {
		const files = [];
		for await (const { part, customer, lineCount, bytes } of intoCsv(batchesOf(lines), {
			dialect,
			perCustomer,
			limits: { ...ROOMY, ...limits },
		}))
			files.push([
				part,
				customer?.customerId,
				lineCount,
				bytes
					.toString()
					.replace(/^\ufeff/, '')
					.replaceAll('\r\n', '|'),
			]);
		return files;
	});

test.each([
	['Name', 'plain words', 'plain words'],
	['Name', '', ''],
	['Name', null, ''],
	['Name', 'a,b', '"a,b"'],
	['Name', 'a;b', '"a;b"'],
	['Name', 'a "b"', '"a ""b"""'],
	['Name', 'a\\b', 'a\\b'],
	['Name', 'a ', '"a "'],
	['Name', ' a', '" a"'],
	['Name', 'é b', 'é b'],
	['Name', 'é=1\tb', 'é=1\tb'],
	['Name', '\tx', "'\tx"],
	['Name', '  =1', "'  =1"],
	['Name', '＝1', "'＝1"],
	['Name', '-1.5', '-1.5'],
	['Name', ['a'], '"[""a""]"'],
	['Name', 1.5, '1,5'],
	['TotalName', '1.5', '1.5'],
	['UnitPrice', ' 12.50 ', '12,50'],
	['Total', '.25', ',25'],
	['Total', '-12.', '-12,'],
	['Total', '1.5e10', '1,5e10'],
	['Total', '-15', '-15'],
	['Total', '1.5x', '1.5x'],
	['Total', 'x1.5', 'x1.5'],
	['Total', '-1e', "'-1e"],
])('in the column %s, %j is written as %j', async (column, value, cell) => {
	expect(await filesOf([{ [column]: value }])).toEqual([[1, undefined, 1, `${column}|${cell}|`]]);
});

test('rows from before a new column are filled up, however many columns come', async () => {
	expect(await filesOf([{ A: 'x"\r\n' }, { A: 'é' }, { B: 1 }, { '=C': 2, A: 3 }])).toEqual([
		[1, undefined, 4, 'A;B;\'=C|"x""|";;|é;;|;1;|3;;2|'],
	]);
});

test('a file ends with the row that reaches its size in bytes', async () => {
	const lines = ['é', 'a', 'b', 'c', 'd', 'e'].map((A) => ({ A }));
	expect(await filesOf(lines, { limits: { bytes: 7 } })).toEqual([
		[1, undefined, 2, 'A|é|a|'],
		[2, undefined, 3, 'A|b|c|d|'],
		[3, undefined, 1, 'A|e|'],
	]);
});

test('a file may have more than a megabyte, and a row may be longer than its file should be', async () => {
	const long = 'é'.repeat(800_000);
	const files = await filesOf([{ A: 1 }, { A: long }, { A: 2 }], { limits: { bytes: 3 } });
	expect(files.map((file) => file[3].replace(long, 'long'))).toEqual(['A|1|', 'A|long|', 'A|2|']);
	const parts = [];
	for await (const { lineCount } of intoCsv(batchesOf([{ A: long }, { A: long }]), {
		dialect: { separator: ',' },
	}))
		parts.push(lineCount);
	expect(parts).toEqual([2]);
});

test('rows that are stored on the way keep their order', async () => {
	const lines = Array.from({ length: 60 }, (_, index) => ({
		CustomerId: 'a',
		A: `${index}`.padEnd(2000, 'x'),
	}));
	const text = `CustomerId;A|${lines.map(({ A }) => `a;${A}|`).join('')}`;
	for (const perCustomer of [false, true])
		expect((await filesOf(lines, { perCustomer, limits: { bytes: 1e6 } }))[0][3] === text).toBe(
			true,
		);
});

test('a sheet asks for just the room that its rows need, with those of another and all that fills them up', async () => {
	const [one, other] = [new Sheet(plainStore(100)), new Sheet(plainStore(100))];
	one.add('é', 1);
	one.add('a', 1);
	other.add('b;c', 2);
	await one.append(other);
	const allocate = jest.fn((size) => Buffer.alloc(size));
	const bytes = await one.toBytes({ header: 'A;B;C\r\n', width: 3, separator: ';' }, allocate);
	expect(bytes.toString()).toBe('A;B;C\r\né;;\r\na;;\r\nb;c;\r\n');
	expect(allocate.mock.calls).toEqual([[bytes.length]]);
});

test('a store that is full still gives back whole what it was given, and is used again once released', () => {
	const store = plainStore(9);
	const stored = ['ab', 'cd', '東京', 'e'].map((text) => store.put(text));
	expect(stored.map((one) => store.get(one).toString())).toEqual(['ab', 'cd', '東京', 'e']);
	store.release();
	expect([store.put('xyz').toString(), stored[0].toString()]).toEqual(['xyz', 'xy']);
});

describe('a file for each customer', () => {
	const line = (CustomerId, CustomerDomainName) => ({ CustomerId, CustomerDomainName });
	const rowsOf = async (lines, limits) =>
		(await filesOf(lines, { perCustomer: true, limits })).map(([part, id, count, text]) => [
			part,
			id,
			count,
			text.replace(/^.*?\|/, ''),
		]);

	test('takes in the lines that only its domain shows, while they fit', async () => {
		const lines = [line('', 'x'), line('a', 'x'), line('b', 'y'), line('', 'x'), line('a', 'x')];
		expect(await rowsOf(lines, { rows: 4 })).toEqual([
			[1, 'a', 4, 'a;x|a;x|;x|;x|'],
			[1, 'b', 1, 'b;y|'],
		]);
		expect(await rowsOf(lines, { rows: 3 })).toEqual([
			[1, 'a', 2, ';x|;x|'],
			[2, 'a', 2, 'a;x|a;x|'],
			[1, 'b', 1, 'b;y|'],
		]);
	});

	test('comes at once when it is full, unless a later line can tell whose it is', async () => {
		expect(
			await rowsOf([line('', 'x'), line('', 'x'), line('a', 'x'), line('a', 'x'), line('', 'x')], {
				rows: 2,
			}),
		).toEqual([
			[1, 'a', 2, 'a;x|a;x|'],
			[2, 'a', 2, ';x|;x|'],
			[3, 'a', 1, ';x|'],
		]);
	});

	test('needs the column of ids', async () => {
		expect(await filesOf([{ A: 1 }], { perCustomer: true })).toBe(
			noColumn('CustomerId', 'a file for each customer'),
		);
	});
});
