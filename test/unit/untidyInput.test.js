const { spawnSync } = require('node:child_process');
const { randomBytes } = require('node:crypto');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { gzipSync } = require('node:zlib');

const { fc, source } = require('./helpers');

const { gunzip } = source('domain/billing/sources/gunzip');
const { canTakeOver, parseRoles } = source('domain/gdap/roles');
const { parseFlag } = source('plumbing/input/choices');
const { parseCustomer } = source('plumbing/input/customer');
const { parseDate } = source('plumbing/input/dates');
const { parsePositiveNumber, parseWholeNumber } = source('plumbing/input/numbers');
const { listIn } = source('domain/prices/priceFile');

async function bytesOf(chunks) {
	const copies = [];
	for await (const chunk of chunks) copies.push(Buffer.from(chunk));
	return Buffer.concat(copies);
}

async function* inChunks(bytes, size) {
	for (let start = 0; start < bytes.length; start += size)
		yield bytes.subarray(start, start + size);
}

test.each(['Dr. Oetker', 'U.S. Bank', 'A. Datum', 'St. Ives'])(
	'%s is a name, and no domain',
	(name) => {
		expect(parseCustomer(name).value).toEqual({ name });
	},
);

test('a domain with a line break in it is still a domain', () => {
	expect(parseCustomer('contoso.\nonmicrosoft.com').value).toEqual({
		domain: 'contoso.onmicrosoft.com',
	});
});

test.each(['1.000', '1,000', ' 12.500 '])('the number %j is ambiguous', (text) => {
	for (const { problem } of [
		parseWholeNumber(text, 'Quantity', 1),
		parsePositiveNumber(text, 'Amount'),
	])
		expect(problem.cure).toContain('ambiguous');
});

test.each([
	['1.0', 1],
	['1.00', 1],
	['0.125', 0.125],
	['1000.000', 1000],
	[1.125, 1.125],
])('the number %j is %d', (typed, number) => {
	expect(parsePositiveNumber(typed, 'Amount').value).toBe(number);
});

const dateOf = (text) => parseDate(text, { label: 'From', zone: 'utc', edge: 'start' });

test.each([
	'1 March 2026 9:00-17:00',
	'1 March 2026 9:00-11:00',
	'1 March 2026 09:00-11',
	'1 March 2026 9:00-5:00',
	'2026-03-01T09:00-17:00',
])('the span %s is no date', (text) => {
	expect(dateOf(text).problem.message).toContain('is not a date');
});

test.each([
	'1 March 2026 02:00 -0500',
	'1 March 2026 02:00:00-05:00',
	'1 March 2026 02:00 GMT-5',
	'2026-03-01T02:00-05:00',
])('%s has an offset', (text) => {
	expect(dateOf(text).value.toISO()).toBe('2026-03-01T07:00:00.000Z');
});

test('a switch is read from text, and anything else is refused', () => {
	expect(
		[' True', 'yes', 1, 'false', 0, '', null].map((value) => parseFlag(value, 'Switch').value),
	).toEqual([true, true, true, false, false, false, false]);
	expect(parseFlag('', 'Switch', true).value).toBe(true);
	expect(parseFlag('maybe', 'Switch').problem.message).toBe(`'Switch' cannot be "maybe"`);
});

test('the newer roles have names, and those that can take a tenant over are marked', () => {
	const { value } = parseRoles(
		'Tenant Governance Reader, Entra Backup Administrator, Application Administrator, Cloud Application Administrator, Application Developer',
	);
	expect(value.map(canTakeOver)).toEqual([false, false, true, true, false]);
	expect(source('domain/gdap/roleNames').ROLE_NAMES.size).toBe(136);
});

test('a gzip file of several members is read whole, wherever its chunks end', async () => {
	const member = fc.constantFrom('', 'one\n', 'two\n'.repeat(50_000), '\x1f\x1f\n');
	const property = fc.asyncProperty(
		fc.array(member, { minLength: 1, maxLength: 4 }),
		fc.constantFrom(1, 7, 33, 500, 1e6),
		async (members, size) => {
			const file = Buffer.concat(members.map((text) => gzipSync(text)));
			expect((await bytesOf(gunzip(inChunks(file, size)))).toString() === members.join('')).toBe(
				true,
			);
			await expect(bytesOf(gunzip(inChunks(file.subarray(0, -1), size)))).rejects.toThrow(
				/cut off/,
			);
		},
	);
	await fc.assert(property, { numRuns: 40 });
});

test('content that looks like a gzip header ends no member', async () => {
	const content = Buffer.concat([
		randomBytes(300_000),
		Buffer.from([1, 0, 0, 0]),
		gzipSync('inner'),
	]);
	expect(
		(await bytesOf(gunzip(inChunks(gzipSync(content, { level: 0 }), 16_384)))).equals(content),
	).toBe(true);
});

const hasZip = spawnSync('zip', ['-v']).status === 0;
(hasZip ? test : test.skip).each([[['-fz']], [['-fz', '-0']], [[]]])(
	'a list zipped with zip %j is read',
	async (flags) => {
		const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'list-'));
		const content = 'ProductId,SkuId\n'.repeat(5000);
		fs.writeFileSync(path.join(folder, 'sheets.csv'), content);
		spawnSync('zip', [...flags, 'list.zip', 'sheets.csv'], { cwd: folder });
		const zip = fs.readFileSync(path.join(folder, 'list.zip'));
		fs.rmSync(folder, { recursive: true });
		expect((await bytesOf(listIn(zip))).toString()).toBe(content);
	},
);
