const { REAL_MONTH } = require('../../simulator/charges');
const { source } = require('../helpers');
const { batchesOf, billsOf, failureOf } = require('./billHelpers');

const { Problem } = source('plumbing/common/problem');

const [LINE] = REAL_MONTH;
const UNREADABLE = { ...LINE, Subtotal: 'n/a' };
const billsOfFiles = (files, more) => billsOf([], [], { markup: 10, files, ...more });

/** A file that waits some turns of the event loop before each line. */
async function* slowly(lines, turns, opened = { now: 0, most: 0 }) {
	opened.most = Math.max(opened.most, ++opened.now);
	for (const line of lines) {
		for (let turn = 0; turn < turns; turn++) await new Promise(setImmediate);
		yield* batchesOf([line]);
	}
	opened.now--;
}

test('sixteen files are read at a time, and give the bills that one file of their lines gives', async () => {
	const opened = { now: 0, most: 0 };
	const files = Array.from({ length: 19 }, (_, file) =>
		slowly(
			REAL_MONTH.filter((_, index) => index % 19 === file),
			19 - file,
			opened,
		),
	);
	expect(await billsOfFiles(files)).toEqual(await billsOf(REAL_MONTH, [], { markup: 10 }));
	expect(opened).toEqual({ now: 0, most: 16 });
});

test("the first unreadable line is named by its place in the whole export, whichever file's came first", async () => {
	const files = [
		slowly([LINE, LINE], 9),
		slowly([LINE, UNREADABLE, UNREADABLE], 3),
		slowly([{ ...LINE, Currency: '' }], 0),
	];
	expect(await failureOf(billsOfFiles(files))).toMatch(/^Line 4 has a 'Subtotal'/);
});

test.each([0, 1, 5])('no bills are given when file %d of six breaks off', async (place) => {
	async function* broken() {
		yield* batchesOf([LINE]);
		throw new Problem('It broke off', 'Run it again.');
	}
	const files = Array.from({ length: 6 }, (_, file) =>
		file === place ? broken() : slowly([LINE], 2),
	);
	expect(await failureOf(billsOfFiles(files))).toBe('It broke off | Run it again.');
});

test('after a failure, the other files are closed and not read to their ends', async () => {
	let [given, close] = [0];
	const closed = new Promise((resolve) => (close = resolve));
	async function* long() {
		try {
			for (; given < 100; given++) yield* slowly([LINE], 1);
		} finally {
			close();
		}
	}
	expect(await failureOf(billsOfFiles([slowly([UNREADABLE], 3), long()]))).toMatch(/^Line 1 /);
	await closed;
	expect(given).toBeLessThan(5);
});

test('an export without lines is an error, and an empty file among others is none', async () => {
	for (const files of [[], [[], []]])
		expect(await failureOf(billsOfFiles(files))).toMatch(
			/^The invoice's export has no lines \| Lines exist only .* ready yet\.$/,
		);
	expect(await billsOfFiles([[], batchesOf([LINE]), []])).toMatchObject([{ price: 110 }]);
});

test('a fault of the invoice to compare with says that it is that one', async () => {
	expect(await failureOf(billsOf([LINE], [], { previous: [UNREADABLE] }))).toMatch(
		/^The invoice in 'Compare With Invoice' cannot be read\. Line 1 has a 'Subtotal'.* \| No bills/,
	);
});
