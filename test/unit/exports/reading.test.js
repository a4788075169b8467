const { gzipSync } = require('node:zlib');
const { outcomeOf, source } = require('../helpers');
const { batchesOf, damaged } = require('./helpers');

const { collect } = source('plumbing/common/inOrder');
const { gunzip } = source('domain/billing/sources/gunzip');
const { idIn, readLines } = source('domain/billing/lines');
const { intoParts } = source('domain/billing/jsonl/parts');
const { positionsOf, RawFieldReader } = source('domain/billing/rawFields');

const NO_OBJECT = damaged('a line is not a JSON object');
const MEGABYTE = 1024 * 1024;

const linesIn = (chunks) =>
	outcomeOf(async () =>
		(await collect(readLines(chunks.map((chunk) => Buffer.from(chunk))))).map((batch) =>
			batch.map(({ text }) => text),
		),
	);

test.each([
	[
		['a\nb', 'c', 'd\ne\n'],
		[['a'], ['bcd', 'e']],
	],
	[['\r\n\n', ' {} '], [['{}']]],
	[['a\n', ' '], [['a']]],
	[['a\n', '[1]'], NO_OBJECT],
])('the chunks %j give %j', async (chunks, batches) => {
	expect(await linesIn(chunks)).toEqual(batches);
});

test('a line may have a megabyte before its end', async () => {
	expect(await linesIn(['x'.repeat(MEGABYTE), '\n'])).toHaveLength(1);
	expect(await linesIn(['x'.repeat(MEGABYTE), 'x', '\n'])).toBe(damaged('a line has no end'));
});

test('an empty file is an error, and a download is closed when its reader stops early', async () => {
	let isClosed = false;
	async function* download(...chunks) {
		try {
			yield* chunks;
		} finally {
			isClosed = true;
		}
	}
	expect(await outcomeOf(() => collect(gunzip(download())))).toBe(damaged('it is empty'));
	for (const first of [gzipSync('a'), Buffer.from('a')]) {
		isClosed = false;
		const output = gunzip(download(first, gzipSync('b'), gzipSync('c')));
		expect(Buffer.from((await output.next()).value).toString()).toBe('a');
		await output.return();
		expect(isClosed).toBe(true);
	}
});

test.each([
	[' ORG:77 ', '77'],
	['aorg:1', 'aorg:1'],
	['-1', ''],
	['-10', '-10'],
	['10', '10'],
	['00-0', ''],
])('the id in %j is %j', (text, id) => {
	expect(idIn(text)).toBe(id);
});

test('a part of JSON Lines has 16 MB at most, and no damaged line', async () => {
	const sizesOf = (lines) =>
		outcomeOf(async () => {
			const sizes = [];
			for await (const { bytes, lineCount } of intoParts(batchesOf(lines)))
				sizes.push([lineCount, bytes.length]);
			return sizes;
		});
	const ofSize = (size) => `{"a":"${'x'.repeat(size - '{"a":""}\n'.length)}"}`;
	const first = Array(31).fill(ofSize(MEGABYTE / 2));
	expect(await sizesOf([...first, ofSize(MEGABYTE / 2)])).toEqual([[32, 16 * MEGABYTE]]);
	expect(await sizesOf([...first, ofSize(MEGABYTE / 2 + 1)])).toEqual([
		[31, 15.5 * MEGABYTE],
		[1, MEGABYTE / 2 + 1],
	]);
	expect(await sizesOf([])).toEqual([]);
	expect(await sizesOf(['{"a":1}', '{"a":1'])).toBe(NO_OBJECT);
});

describe("a line's raw fields", () => {
	/** Lines of one shape share their names, which shows that the fast way read them. */
	function isReadFast(line, before = []) {
		const reader = new RawFieldReader();
		for (const one of before) reader.read(one);
		const [first, second] = [reader.read(line), reader.read(line)];
		expect(second).toEqual(first);
		return second.names === reader.read(line).names;
	}
	const withColumns = (count, value = 1) =>
		JSON.stringify(
			Object.fromEntries(Array.from({ length: count }, (_, index) => [`c${index}`, value])),
		);

	test('keep every digit, and only the wanted columns, in any case', () => {
		const reader = RawFieldReader.of(['total', 'Tags']);
		const line = '{"Name":"a", "TOTAL": 0.10000000000000000001 ,"tags":{"a":[1, 2],"total":3}}';
		for (const text of [line, line.replace(' ,', ','), line.replace(' ,', ',')])
			expect(reader.read(text)).toEqual({
				names: ['TOTAL', 'tags'],
				values: ['0.10000000000000000001', '{"a":[1, 2],"total":3}'],
			});
	});

	test("give a bundle's neighbouring columns as one text with their keys, and still check them", async () => {
		const reader = RawFieldReader.of(['total'], { who: ['id', 'Name', 'domain'], what: ['sku'] });
		const line = '{"ID":"a","name":["b"],"sku":1,"other":2,"domain":null,"Total":3}';
		const names = ['who', 'what', 'who', 'Total'];
		const values = ['"ID":"a","name":["b"]', '"sku":1', '"domain":null', '3'];
		const [slow, fast] = [reader.read(line), reader.read(line)];
		expect([slow, fast]).toEqual(Array(2).fill({ names, values }));
		expect(reader.read(line.replaceAll(',', ', ')).names).toBe(fast.names);
		expect(positionsOf(names, 'who')).toEqual([0, 2]);
		expect(await outcomeOf(() => reader.read(line.replace('"a"', 'a')))).toBe(NO_OBJECT);
	});

	test.each([
		'{"a":"x\\"y","b.c(":-1.5E+3,"c":true,"d":null}',
		'{"a": [], "b": {}, "c": [1, "x",2], "d": {"x": [1], "y":{"z":2}}}',
		withColumns(200),
		withColumns(8, []),
	])('are read fast from the second line of a shape on (%#)', (line) => {
		expect(isReadFast(line)).toBe(true);
	});

	test('are read fast when a known column turns out to hold a list', () => {
		expect(isReadFast('{"a":[1]}', ['{"a":1}'])).toBe(true);
	});

	test('are read slowly, and as well, where patterns would grow without end', () => {
		const shapes = (count) => Array.from({ length: count }, (_, index) => withColumns(index + 2));
		expect([isReadFast(withColumns(201)), isReadFast(withColumns(9, []))]).toEqual([false, false]);
		expect([15, 16].map((count) => isReadFast('{"a":1}', shapes(count)))).toEqual([true, false]);
	});

	test.each([
		'{"a":1,"b":2}x',
		'x{"a":1,"b":2}',
		'{"a":1"b":2}',
		'{"a":1,"b":}',
		'{"a":1,"b":[1 2]}',
		'{"a":1,"b":[1,]}',
	])('%s is refused, also after a sound line of its shape', async (line) => {
		const reader = new RawFieldReader();
		reader.read('{"a":1,"b":[2]}');
		expect(await outcomeOf(() => reader.read(line))).toBe(NO_OBJECT);
	});
});
