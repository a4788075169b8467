const { randomBytes } = require('node:crypto');
const { gzipSync } = require('node:zlib');
const { batchesOf } = require('./exports/helpers');
const { fc, source } = require('./helpers');

const { collect } = source('plumbing/common/inOrder');
const { ofCustomer } = source('domain/billing/lines/customerLines');
const { gunzip } = source('domain/billing/sources/gunzip');
const { readLines } = source('domain/billing/sources/jsonLines');
const { blobUrls } = source('domain/billing/sources/manifest');
const { intoParts } = source('domain/billing/jsonl/parts');

const CUSTOMER = '3f2b8c1e-5a47-4d09-9b6e-7c1d2e3f4a5b';
const ROWS = [
	{ CustomerId: CUSTOMER.toUpperCase(), Name: 'Müller 東京 🙂' },
	{ CustomerId: 'another', Note: `mentions ${CUSTOMER}` },
	{ CustomerId: CUSTOMER, Name: 'last' },
];
const TEXT = `\ufeff${ROWS.map((row) => JSON.stringify(row)).join('\r\n\r\n')}`;

async function* inChunks(bytes, size) {
	for (let start = 0; start < bytes.length; start += size)
		yield bytes.subarray(start, start + size);
}

async function read(bytes, { size = 1000, customerId } = {}) {
	const lines = () => readLines(gunzip(inChunks(bytes, size)));
	const batches = await collect(customerId ? ofCustomer(lines, { id: customerId }) : lines());
	return batches.flat().map(({ cells }) => cells);
}

test('a byte order mark, CRLF and characters split across chunks are read right', async () => {
	const encodings = [gzipSync(TEXT), gzipSync(`${TEXT}\r\n`, { level: 0 }), Buffer.from(TEXT)];
	const property = fc.asyncProperty(
		fc.constantFrom(...encodings),
		fc.integer({ min: 1, max: 40 }),
		async (bytes, size) => {
			expect(await read(bytes, { size })).toEqual(ROWS);
		},
	);
	await fc.assert(property, { numRuns: 80 });
});

test('the filter goes by the customer column, in any case', async () => {
	expect(await read(gzipSync(TEXT), { customerId: CUSTOMER })).toEqual([ROWS[0], ROWS[2]]);
});

test('a file cut at any byte is an error', async () => {
	const bytes = gzipSync(`${TEXT}\n`);
	for (let length = 0; length < bytes.length; length++) {
		await expect(read(bytes.subarray(0, length))).rejects.toThrow(/cut off or damaged/);
	}
});

test("text that ends inside another customer's line is an error", async () => {
	await expect(
		read(gzipSync(`${TEXT}\n{"CustomerId":"an`), { customerId: CUSTOMER }),
	).rejects.toThrow(/not a JSON object/);
});

test('a line without end is refused', async () => {
	await expect(read(gzipSync('x'.repeat(5e6)))).rejects.toThrow(/has no end/);
});

test('the download is not read ahead of a slow consumer', async () => {
	let pulled = 0;
	async function* counted() {
		for await (const chunk of inChunks(gzipSync(randomBytes(4e6)), 16_384)) yield (pulled++, chunk);
	}
	const output = gunzip(counted());
	await output.next();
	await new Promise((resolve) => setTimeout(resolve, 100));
	expect(pulled).toBeLessThan(20);
	await output.return();
});

test('parts end at line ends, stay within 16 MB and hold every line', async () => {
	const text = JSON.stringify({ a: 'é'.repeat(500_000) });
	const parts = [];
	for await (const { bytes, lineCount } of intoParts(batchesOf(Array(40).fill(text)))) {
		expect(bytes.toString() === `${text}\n`.repeat(lineCount)).toBe(true);
		parts.push(lineCount);
	}
	expect(parts).toEqual([16, 16, 8]);
});

describe('the manifest', () => {
	const manifest = {
		rootDirectory: 'https://account1.blob.core.windows.net/folder/',
		sasToken: 'sig=a%2Bb',
		blobCount: 1,
		blobs: [{ name: 'a b?.gz' }],
	};
	const urls = (changes) =>
		blobUrls(
			{ ...manifest, ...changes },
			{ cloud: 'global', baseUrl: 'https://graph.microsoft.com' },
		);

	test('a name is escaped, and the signature is not', () => {
		expect(urls().value).toEqual([
			'https://account1.blob.core.windows.net/folder/a%20b%3F.gz?sig=a%2Bb',
		]);
	});

	test.each([
		'http://a.blob.core.windows.net/f',
		'https://a.blob.core.windows.net.example/f',
		'https://a.blob.core.windows.net@example.com/f',
		'https://graph.microsoft.com/f',
		'https://a.blob.core.windows.net:444/f',
	])('%s is not fetched', (rootDirectory) => {
		expect(urls({ rootDirectory }).problem.message).toContain('not Azure blob storage');
	});

	test.each([{ blobCount: 2 }, { blobs: [{}] }, { blobs: undefined, blobCount: undefined }])(
		'a list that is short is an error (%#)',
		(changes) => {
			expect(urls(changes).problem.message).toContain('incomplete');
		},
	);
});
