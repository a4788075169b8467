const { gzipSync } = require('node:zlib');
const { outcomeOf, source } = require('../helpers');
const { batchesOf, damaged } = require('./helpers');

const { collect } = source('plumbing/common/inOrder');
const { gunzip } = source('domain/billing/sources/gunzip');
const { readFiles, readLines } = source('domain/billing/sources/jsonLines');
const { intoParts } = source('domain/billing/jsonl/parts');
const { Problem } = source('plumbing/common/problem');

const NO_OBJECT = damaged('a line is not a JSON object');
const MEGABYTE = 1024 * 1024;

const linesIn = (chunks) =>
	outcomeOf(async () =>
		(await collect(readLines(chunks.map((chunk) => Buffer.from(chunk)))))
			.flat()
			.map((line) => line.toText()),
	);

test.each([
	[
		['{"a":1}\n{"b', '":', '2}\n{}\n'],
		['{"a":1}', '{"b":2}', '{}'],
	],
	[['\r\n\n', ' {} '], ['{}']],
	[['{}\n', ' '], ['{}']],
	...['[1]', '{"a":1}x', '{"a":1"b":2}', '{"a":'].map((text) => [['{}\n', text], NO_OBJECT]),
])('the chunks %j give %j', async (chunks, lines) => {
	expect(await linesIn(chunks)).toEqual(lines);
});

test('a line may have a megabyte before its end', async () => {
	const line = `{"a":"${'x'.repeat(MEGABYTE - 8)}"}`;
	expect(await linesIn([line, '\n'])).toHaveLength(1);
	expect(await linesIn([line, ' ', '\n'])).toBe(damaged('a line has no end'));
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
	expect(batchesOf([{ Id: text }])[0][0].id('Id')).toBe(id);
});

test('a part of JSON Lines has 16 MB at most', async () => {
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
});

test('a cell is found in any case, and a number keeps every digit', () => {
	const [[line]] = batchesOf([
		'{"Tags":{"TOTAL":3},"SubTOTAL":0.10,"Note":"\\"TOTAL\\":0.100", "TOTAL" : 0.10000000000000000001,"\\u0041":1.50,"Name":" a ","None":null}',
	]);
	expect(['total', 'tags', 'a', 'name', 'none', 'other'].map((one) => line.written(one))).toEqual([
		'0.10000000000000000001',
		'{"TOTAL":3}',
		'1.5',
		' a ',
		'',
		'',
	]);
});

describe('several files', () => {
	const turn = () => new Promise(setImmediate);
	/** A file of single lines, which waits some turns of the event loop before each. */
	async function* file(name, count, turns, seen = { open: 0, most: 0 }) {
		seen.most = Math.max(seen.most, ++seen.open);
		try {
			for (let index = 0; index < count; index++) {
				for (let waited = 0; waited < turns; waited++) await turn();
				seen[name] = index + 1;
				yield* batchesOf([{ name }]);
			}
		} finally {
			seen.open--;
		}
	}
	async function* stalled() {
		yield await new Promise(() => {});
	}
	async function* broken() {
		yield* file('broken', 1, 3);
		throw new Problem('It broke off', 'Run it again.');
	}

	test('are read sixteen at a time, and give their lines numbered and in order', async () => {
		const [seen, names] = [{ open: 0, most: 0 }, [...Array(19).keys()]];
		const files = names.map((name) => file(name, 2, 19 - name, seen));
		const lines = (await collect(readFiles([...files, readLines([])]))).flat();
		expect(lines.map(({ number, cells }) => [number, cells.name])).toEqual(
			names.flatMap((name) => [1, 2].map((place) => [2 * name + place, name])),
		);
		expect(seen).toMatchObject({ open: 0, most: 16 });
	});

	test('are not read far ahead of their turn, and are closed when the reader stops', async () => {
		const seen = { open: 0, most: 0 };
		await collect(readFiles([file('first', 2, 20, seen), file('next', 10_000, 0, seen)]), 1);
		while (seen.open > 0) await turn();
		expect(seen.next).toBe(250);
	});

	test.each([
		['before', [broken, stalled]],
		['after', [stalled, broken]],
	])('fail at once when one breaks off %s one that stalls', async (_, files) => {
		expect(await outcomeOf(() => collect(readFiles(files.map((open) => open()))))).toBe(
			'It broke off | Run it again.',
		);
	});
});
