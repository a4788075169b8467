const { clientWith, outcomeOf, reply, source } = require('../helpers');

const { runExport } = source('domain/billing/sources/exportJob');
const { blobUrls } = source('domain/billing/sources/manifest');
const { PARTNER_CENTER } = source('plumbing/api/clouds');

const BASE = 'https://api.example/v1.0/reports/partners/billing';
const MANIFEST = { blobCount: 0 };
const started = (location = 'https://other.example/operations/op-1', headers = {}) =>
	reply(202, '', { location, ...headers });
const done = (fields) => reply(200, { status: 'succeeded', resourceLocation: MANIFEST, ...fields });
const running = (wait) =>
	reply(200, { status: 'running' }, wait === undefined ? {} : { 'retry-after': wait });

async function run(replies, { cloud = 'global', ...order } = {}) {
	const { client, clock, sent } = clientWith(replies, {
		endpoint: { service: PARTNER_CENTER, cloud, baseUrl: 'https://api.example' },
	});
	const began = clock.now();
	let facts;
	const work = () =>
		runExport(client, {
			dataset: 'usage',
			state: 'billed',
			body: { invoiceId: 'G1' },
			timeLimit: 60_000,
			mayBeEmpty: false,
			...order,
		}).catch((error) => {
			({ facts } = error);
			throw error;
		});
	const result = await clock.run(outcomeOf(work));
	return {
		result,
		facts,
		sent,
		calls: sent.map(
			({ method, url, at }) => `${(at - began) / 1000} ${method} ${url.replace(BASE, '')}`,
		),
	};
}

test("an export is polled at the credential's own host, as often as Microsoft asks", async () => {
	const { result, calls, sent } = await run([
		started(undefined, { 'retry-after': '3' }),
		running('5'),
		running(),
		running('0'),
		reply(200, {}),
		done(),
	]);
	expect([result, sent[0].body]).toEqual([MANIFEST, '{"invoiceId":"G1"}']);
	expect(calls).toEqual([
		'0 POST /usage/billed/export',
		...[3, 8, 18, 19, 29].map((at) => `${at} GET /operations/op-1`),
	]);
});

test('an export whose start fails is started again', async () => {
	const { result, sent } = await run([reply(500), started(), done({ status: 'Completed' })], {
		cloud: 'custom',
	});
	expect([result, sent.map(({ method }) => method)]).toEqual([MANIFEST, ['POST', 'POST', 'GET']]);
});

test.each([
	{ resourceLocation: 'https://other.example/manifests/m-1' },
	{
		resourceLocation: undefined,
		'resourceLocation@odata.navigationLink': "https://other.example/manifests('m-1')",
	},
])('a manifest is fetched by the id in %j', async (fields) => {
	const { result, calls } = await run([started(), done(fields), reply(200, MANIFEST)]);
	expect([result, calls[2]]).toEqual([MANIFEST, '0 GET /manifests/m-1']);
});

test.each([
	[[reply(202)]],
	[[started('https://other.example/elsewhere')]],
	[[started('/operations/a.b')]],
	[[started("/operations('a')/more")]],
	[[started(), done({ resourceLocation: undefined })]],
])('a link without an id is an error (%#)', async (replies) => {
	expect((await run(replies)).result).toBe(
		'Microsoft Graph did not say where the export is | Run the node again.',
	);
});

test('an export is waited for up to the time limit, and no longer', async () => {
	expect((await run([started(), running('60'), done()])).result).toEqual(MANIFEST);
	const { result, calls } = await run([started(), running('31')]);
	expect([result, calls.length]).toEqual([
		"The export will not be ready within the time limit of 60 seconds | Microsoft can take 15 minutes. Raise the option 'Time Limit', or try again later.",
		3,
	]);
});

test('an expired link is told from other refusals', async () => {
	expect(await run([started(), reply(410)])).toMatchObject({
		result: "The export's link has expired | Run the node again to start a new export.",
		facts: { status: 410 },
	});
	const { result, facts } = await run([started(), reply(400)]);
	expect([result.includes('expired'), facts.status]).toEqual([false, 400]);
});

test.each([
	[{ status: 'Failed' }, 'no reason given', undefined],
	[{ status: 'running', error: { code: '7', message: 'No such invoice' } }, 'No such invoice', '7'],
])('the answer %j is a failure, even where no lines are allowed', async (operation, why, code) => {
	const { result, facts } = await run([started(), reply(200, operation)], { mayBeEmpty: true });
	expect(result).toBe(
		`Microsoft could not make the export: ${why} | Check the invoice or the currency, and try again later.`,
	);
	expect(facts).toEqual({ code, correlationId: expect.any(String) });
});

test('"no data" is an answer only where it is allowed', async () => {
	const replies = [
		started(),
		reply(200, { status: 'failed', error: { code: '5000', message: 'No data' } }),
	];
	expect((await run(replies, { mayBeEmpty: true })).result).toBeUndefined();
	expect((await run(replies)).result).toMatch(
		/export: No data \| Lines exist only .*'Allow No Lines'/,
	);
});

test('a national cloud is not asked', async () => {
	expect(await run([], { cloud: 'china' })).toMatchObject({
		result:
			'Microsoft offers the billing export in the global cloud only, not in "china" | Download the reconciliation file in Partner Center instead.',
		calls: [],
	});
});

describe('the files of a manifest', () => {
	const ROOT = 'https://a1.blob.core.windows.net';
	const urls = (manifest, cloud = 'global', baseUrl = 'http://127.0.0.1:1') =>
		outcomeOf(() =>
			blobUrls(
				{ rootDirectory: `${ROOT}/x/y//`, blobs: [{ name: 'a/b' }], ...manifest },
				{ cloud, baseUrl },
			),
		);
	const elsewhere = (host) =>
		`The export's files are at ${host}, which is not Azure blob storage | Nothing was fetched. With a custom cloud, they must be at the credential's 'API URL'.`;

	test.each([
		[{}, [`${ROOT}/x/y/a/b?`]],
		[{ sasToken: '?a=1', blobCount: '1' }, [`${ROOT}/x/y/a/b?a=1`]],
		[{ sasToken: 'a=?' }, [`${ROOT}/x/y/a/b?a=?`]],
		[{ blobs: [], rootDirectory: undefined }, []],
		[{ rootDirectory: undefined }, elsewhere('no address')],
		[{ rootDirectory: 'http://127.0.0.1:1/x' }, elsewhere('127.0.0.1:1')],
	])('%j gives %j', async (manifest, expected) => {
		expect(await urls(manifest)).toEqual(expected);
	});

	test.each([
		{ blobs: [{ name: 'a' }, { name: 'a' }] },
		{ blobs: [{ name: 'a' }, { name: 'a' }], blobCount: 1 },
		{ blobs: [{ name: 'a' }, { name: 'b/../c' }] },
	])('%j would lose or repeat lines', async (manifest) => {
		expect(await urls(manifest)).toBe(
			"The export's list of files is incomplete or damaged | Run the node again to start a new export.",
		);
	});

	test("with a custom cloud, they are at the credential's own address", async () => {
		expect(await urls({ rootDirectory: 'http://127.0.0.1:1/x' }, 'custom')).toEqual([
			'http://127.0.0.1:1/x/a/b?',
		]);
		expect(await urls({}, 'custom')).toBe(elsewhere('a1.blob.core.windows.net'));
		expect(await urls({ rootDirectory: '' }, 'custom', '')).toBe(elsewhere('no address'));
	});
});
