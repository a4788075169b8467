const { gzipSync, gunzipSync } = require('node:zlib');
const { STORAGE_SIGNATURE } = require('../simulator/graph');
const { exportFiles, invoiceLine } = require('../simulator/invoiceLines');
const { useTenant } = require('./useTenant');

let tenant, n8n, simulator;
useTenant(async (connected) => {
	({ n8n, simulator } = tenant = connected);
	tenant.credentials = await n8n.connect(simulator, { host: 'graph' });
});

const billed = (parameters) => [
	'invoiceLine.getBilled',
	{ invoiceId: 'G000000104', returnAll: true, ...parameters },
];
const allLines = () =>
	Array.from({ length: 60 }, (_, index) => invoiceLine(simulator.data.customers, index));
const SIGNATURE = STORAGE_SIGNATURE.slice(0, 20);

test.each([true, false])(
	'the export is polled as told, and every line comes out (inline manifest: %s)',
	async (isManifestInline) => {
		Object.assign(simulator.billing, { isManifestInline, pollsUntilDone: 1, retryAfter: 2 });
		const { output, stored } = await tenant.run(...billed());
		expect(output).toMatchObject(
			allLines().map((line) => ({
				alternateId: line.AlternateId,
				customerName: line.CustomerName,
				productName: line.ProductName,
				invoiceId: 'G000000104',
			})),
		);
		const [first, second] = simulator.graph.seen(/operations/);
		expect(second.at - first.at).toBeGreaterThanOrEqual(1990);
		expect(simulator.graph.seen(/storage/).map(({ headers }) => headers.authorization)).toEqual([
			undefined,
			undefined,
			undefined,
		]);
		expect(stored).not.toContain(SIGNATURE);
	},
);

test('each dataset and period goes to its own route', async () => {
	await tenant.rows(...billed({ dataset: 'usage', options: { attributeSet: 'basic' } }));
	await tenant.rows('invoiceLine.getUnbilled', { currencyCode: 'USD', billingPeriod: 'last' });
	await tenant.rows('invoiceLine.getUnbilled', { currencyCode: 'USD', dataset: 'usage' });
	expect(
		simulator.graph
			.seen(/^POST/)
			.map(({ path, body }) => [path.split('/billing/')[1], JSON.parse(body)]),
	).toEqual([
		['reconciliation/billed/export', { invoiceId: 'G000000104', attributeSet: 'full' }],
		['usage/billed/export', { invoiceId: 'G000000104', attributeSet: 'basic' }],
		[
			'reconciliation/unbilled/export',
			{ currencyCode: 'USD', billingPeriod: 'last', attributeSet: 'full' },
		],
		[
			'usage/unbilled/export',
			{ currencyCode: 'USD', billingPeriod: 'current', attributeSet: 'full' },
		],
	]);
});

test('Limit stops the download, and the filter keeps one customer', async () => {
	const { files } = simulator.billing;
	simulator.billing.files = Array(40).fill(files[0]);
	expect(await tenant.rows(...billed({ returnAll: false, limit: 5 }))).toHaveLength(5);
	// That many files are read at once.
	expect(simulator.graph.seen(/storage/).length).toBeLessThanOrEqual(16);
	simulator.billing.files = files;
	const { id } = simulator.data.customers[4];
	expect(
		(await tenant.rows(...billed({ filters: { customerId: `{${id}}` } }))).map(
			({ customerId }) => customerId,
		),
	).toEqual(Array(10).fill(id));
	expect(
		await tenant.failure(...billed({ filters: { customerId: '={{ $json.missing }}' } })),
	).toMatch(/customer ID is empty/);
});

test("files go to n8n's binary storage, with the lines as Microsoft wrote them", async () => {
	const { items, stored } = await tenant.run(...billed({ output: 'file' }));
	const [{ json, binary }] = items('Action');
	expect(json).toEqual({
		invoiceId: 'G000000104',
		part: 1,
		lineCount: 60,
		fileName: 'G000000104-reconciliation-0001.jsonl',
	});
	expect((await n8n.file(binary.data)).toString()).toBe(
		allLines()
			.map((line) => `${JSON.stringify(line)}\n`)
			.join(''),
	);
	expect(stored).not.toContain(SIGNATURE);
});

test('a file of several gzip members, or one labelled gzip-encoded, is read whole', async () => {
	const { files } = simulator.billing;
	simulator.billing.files = [Buffer.concat(files)];
	expect(await tenant.rows(...billed())).toHaveLength(60);
	simulator.graph.fail(/storage/, { headers: { 'content-encoding': 'gzip' }, body: files[0] });
	expect(await tenant.rows(...billed())).toHaveLength(25);
});

test('too many items are refused, with the two ways out', async () => {
	simulator.billing.files = exportFiles(simulator.data.customers, 50_001);
	expect(await tenant.failure(...billed())).toMatch(/more than 50,000 lines.*Customer ID.*Files/);
});

test('"no data" is an error for an invoice, unless it is allowed, and an empty result when unbilled', async () => {
	const legacy = { invoiceId: 'D0200000AB' };
	expect(await tenant.failure(...billed(legacy))).toMatch(
		/No data available\. Please try again.*legacy.*Allow No Lines/,
	);
	for (const output of ['items', 'file'])
		expect(
			await tenant.rows(...billed({ ...legacy, output, options: { allowNoLines: true } })),
		).toEqual([]);
	expect(await tenant.rows('invoiceLine.getUnbilled', { currencyCode: 'EUR' })).toEqual([]);
});

test('the filter takes a domain, and fails where it cannot tell whose a line is', async () => {
	const { id, domain } = simulator.data.customers[4];
	const filtered = (customerId) => billed({ filters: { customerId } });
	expect((await tenant.rows(...filtered(domain))).map(({ customerId }) => customerId)).toEqual(
		Array(10).fill(id),
	);
	expect(await tenant.failure(...filtered(domain.slice(1)))).toMatch(/No line has the domain/);
	simulator.billing.files = [gzipSync('{"Tenant":"a"}\n')];
	expect(await tenant.failure(...filtered(id))).toMatch(/no column 'CustomerId'/);
});

describe.each([true, false])(
	'a download that breaks (storage serves ranges: %s)',
	(servesRanges) => {
		test('is resumed, with no line lost or repeated', async () => {
			Object.assign(simulator.billing, { servesRanges, breakAfter: [700, 300] });
			expect((await tenant.rows(...billed())).map(({ alternateId }) => alternateId)).toEqual(
				allLines().map(({ AlternateId }) => AlternateId),
			);
			expect(simulator.graph.seen(/^POST/)).toHaveLength(1);
			expect(simulator.graph.seen(/part-0/).map(({ headers }) => headers.range)).toEqual(
				servesRanges ? [undefined, 'bytes=699-', 'bytes=998-'] : Array(3).fill(undefined),
			);
		});

		test('is not resumed from another file', async () => {
			Object.assign(simulator.billing, { servesRanges, breakAfter: [700] });
			const { files } = simulator.billing;
			simulator.graph.latency = () =>
				void (simulator.graph.seen(/part-0/).length === 2 && files.reverse());
			expect(await tenant.failure(...billed())).toMatch(/changed while it was being fetched/);
		});
	},
);

const changeLastFile = (change) =>
	simulator.billing.files.push(change(simulator.billing.files.pop()));

test.each([
	[
		'a failure sent as HTTP 200',
		() => (simulator.billing.error = { code: '5001', message: 'Out of order' }),
		/could not make the export: Out of order/,
	],
	[
		'an export that takes too long',
		() => Object.assign(simulator.billing, { pollsUntilDone: 9, retryAfter: 86_400 }),
		/time limit of 1800 seconds.*Time Limit/,
	],
	[
		'an expired operation',
		() => simulator.graph.fail(/operations/, { status: 410 }),
		/link has expired.*Run the node again/,
	],
	[
		'an expired storage link',
		() =>
			simulator.graph.fail(/part-2/, {
				status: 403,
				body: `<Error>sig=${STORAGE_SIGNATURE}</Error>`,
			}),
		/has expired or was refused/,
	],
	['a cut-off file', () => changeLastFile((file) => file.subarray(0, -4)), /cut off or damaged/],
	[
		'a cut-off last line',
		() => changeLastFile((file) => gzipSync(gunzipSync(file).subarray(0, -40))),
		/cut off or damaged/,
	],
	[
		'a download that keeps breaking off',
		() => (simulator.billing.breakAfter = Array(9).fill(100)),
		/download broke off 6 times/,
	],
	['a missing file', () => (simulator.billing.manifestChanges = { blobCount: 4 }), /incomplete/],
	[
		'files on another host',
		() => (simulator.billing.manifestChanges = { rootDirectory: simulator.certificates.url }),
		/not Azure blob storage/,
	],
	[
		'storage that redirects',
		() =>
			simulator.graph.fail(/storage/, {
				status: 302,
				headers: { location: simulator.certificates.url },
			}),
		/could not be fetched/,
	],
])('%s is a clear error, without the signature', async (_, arrange, words) => {
	arrange();
	const { error, output, stored } = await tenant.run(...billed());
	expect([`${error?.message} ${error?.description}`, output]).toEqual([
		expect.stringMatching(words),
		[],
	]);
	expect(stored + n8n.log()).not.toContain(SIGNATURE);
	expect(simulator.certificates.requests).toEqual([]);
});

test('the time limit can be set', async () => {
	simulator.billing.pollsUntilDone = 9;
	expect(await tenant.failure(...billed({ options: { timeLimit: 2 } }))).toMatch(
		/time limit of 2 seconds/,
	);
});
