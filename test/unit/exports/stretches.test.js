const { fc, source } = require('../helpers');

const { inStretches } = source('domain/billing/stretches');

const KILOBYTE = 1024;
const MEGABYTE = 1024 * KILOBYTE;
const BYTES = Buffer.alloc(4 * MEGABYTE, 'A text whose length is no power of two.');

/** Like the unzipper, it spoils each chunk when the next is asked for. */
async function* chunksOf(sizes, progress = {}) {
	progress.given = 0;
	for (const size of sizes) {
		const chunk = Buffer.from(BYTES.subarray(progress.given, (progress.given += size)));
		yield chunk;
		chunk.fill(0);
	}
}

async function copiesOf(chunks) {
	const copies = [];
	for await (const chunk of chunks) copies.push(Buffer.from(chunk));
	return copies;
}

test('chunks of any size give the same bytes, in pieces of 64 kB at most', async () => {
	const size = fc.constantFrom(0, 1, 16 * KILOBYTE, MEGABYTE - 1, MEGABYTE, 2 * MEGABYTE + 1);
	const property = fc.asyncProperty(fc.array(size, { maxLength: 5 }), async (sizes) => {
		const pieces = await copiesOf(inStretches(chunksOf(sizes), 4));
		const whole = Buffer.concat(await copiesOf(chunksOf(sizes)));
		expect(Buffer.concat(pieces).equals(whole)).toBe(true);
		expect(pieces).toHaveLength(Math.ceil(whole.length / (64 * KILOBYTE)));
	});
	await fc.assert(property, { numRuns: 30 });
});

test.each([
	[3, 16 * KILOBYTE],
	[4, MEGABYTE + 16 * KILOBYTE],
])('with %d files at once, %d bytes are read before the first are given', async (files, bytes) => {
	const progress = {};
	await inStretches(chunksOf(Array(200).fill(16 * KILOBYTE), progress), files).next();
	expect(progress.given).toBe(bytes);
});
