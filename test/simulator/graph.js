const { createHash, randomUUID } = require('node:crypto');
const { exportFiles, untidyFiles } = require('./invoiceLines');
const { odataError, refuseToken } = require('./odata');
const { gdapRoutes } = require('./routes/gdap');
const { findRoute } = require('./server');

const BASE = '/v1.0/reports/partners/billing';
const STORAGE_SIGNATURE = 'c2ltdWxhdGVkIHN0b3JhZ2U%2Bc2lnbmF0dXJl%3D';

const etags = new WeakMap();

const withAmendments = (invoice) => [
	invoice,
	...(invoice.amendments ?? []).flatMap(withAmendments),
];

/** Storage has it ready, so a download must not wait for it each time. */
function etagOf(file) {
	if (!etags.has(file)) etags.set(file, `"${createHash('md5').update(file).digest('hex')}"`);
	return etags.get(file);
}

/** How the next export behaves. Tests change `world.billing`. */
function defaultBilling(customers) {
	return {
		files: exportFiles(customers, 60, 25),
		pollsUntilDone: 0,
		retryAfter: 1,
		isManifestInline: true,
		manifestChanges: {},
		error: undefined,
		/** The time at which the untidy tenant's daily usage is read, and the periods that have any. */
		now: undefined,
		usagePeriods: ['current', 'last'],
		usageFiles: undefined,
		servesRanges: true,
		/** The first file's next downloads break off after these numbers of bytes. */
		breakAfter: [],
	};
}

/** Graph's billing export, and the storage that its files are in. */
function graph(world) {
	const exports = new Map();

	function usageFiles(period) {
		const { usagePeriods, usageFiles: given, now = Date.now() } = world.billing;
		if (!usagePeriods.includes(period)) return [];
		const lines = world.data.usageOf(period, now);
		return given ?? exportFiles([], lines.length, 200, (_, index) => lines[index]);
	}

	function filesOf({ invoiceId, billingPeriod }, path) {
		if (path.includes('/usage/unbilled/') && world.data.usageOf) return usageFiles(billingPeriod);
		const own = path.includes('/reconciliation/') && world.data.exports.get(invoiceId);
		if (!own) return world.billing.files;
		return (
			own.files ??
			untidyFiles(world.data.customers, own.charges.length, { ...own, id: invoiceId }, 100)
		);
	}

	function start({ body, path }, { state }) {
		const { invoiceId, currencyCode, billingPeriod } = JSON.parse(body);
		const isWellFormed =
			state === 'billed' ? invoiceId : currencyCode && ['current', 'last'].includes(billingPeriod);
		if (!isWellFormed) return odataError(400, 'invalidRequest', 'The request is not valid.');
		const files = filesOf({ invoiceId, billingPeriod }, path);
		const hasData =
			state === 'billed'
				? world.data.invoices
						.flatMap(withAmendments)
						.some(({ id, invoiceType }) => id === invoiceId && invoiceType === 'OneTime')
				: currencyCode === 'USD' && files.length > 0;
		const id = randomUUID();
		exports.set(id, {
			...world.billing,
			files,
			...(!hasData && {
				error: { code: '5000', message: 'No data available. Please try again later.' },
			}),
		});
		return { status: 202, headers: { location: `${world.graph.url}${BASE}/operations/${id}` } };
	}

	function manifest(id) {
		const { files, manifestChanges } = exports.get(id);
		return {
			id,
			dataFormat: 'compressedJSON',
			rootDirectory: `${world.storageUrl ?? world.graph.url}/storage/${id}`,
			sasToken: `sp=r&se=2099-01-01T00%3A00%3A00Z&sig=${STORAGE_SIGNATURE}`,
			blobCount: files.length,
			blobs: files.map((_, index) => ({
				name: `part-${index}.c000.json.gz`,
				partitionValue: 'default',
			})),
			...manifestChanges,
		};
	}

	function operation(_, { id }) {
		const job = exports.get(id);
		if (!job) return odataError(404, 'itemNotFound', 'The operation was not found.');
		if (job.pollsUntilDone-- > 0)
			return {
				headers: { 'retry-after': String(job.retryAfter) },
				json: { id, status: 'running' },
			};
		if (job.error) return { json: { id, status: 'failed', error: job.error } };
		const location = job.isManifestInline
			? { resourceLocation: manifest(id) }
			: {
					'resourceLocation@odata.navigationLink': `https://graph.microsoft.com${BASE}/manifests/${id}`,
				};
		return { json: { id, status: job.isManifestInline ? 'succeeded' : 'Succeeded', ...location } };
	}

	function blob({ headers, line }, { id, name }) {
		if (headers.authorization)
			return { status: 400, body: '<Error><Code>InvalidAuthenticationInfo</Code></Error>' };
		if (!line.endsWith(`sig=${STORAGE_SIGNATURE}`))
			return { status: 403, body: '<Error><Code>AuthenticationFailed</Code></Error>' };
		const file = exports.get(id).files[/\d+/.exec(name)[0]];
		const etag = etagOf(file);
		if ((headers['if-match'] ?? etag) !== etag) return { status: 412 };
		const { servesRanges, breakAfter } = world.billing;
		const start = servesRanges && /^bytes=(\d+)-$/.exec(headers.range ?? '')?.[1];
		const body = file.subarray(start ? Number(start) : 0);
		const reply = {
			status: start ? 206 : 200,
			headers: {
				'content-type': 'application/octet-stream',
				'content-length': body.length,
				...(servesRanges && { etag }),
				...(start && { 'content-range': `bytes ${start}-${file.length - 1}/${file.length}` }),
			},
			body,
		};
		const length = name.startsWith('part-0') ? breakAfter.shift() : undefined;
		if (length === undefined) return reply;
		return (response) =>
			response
				.writeHead(reply.status, reply.headers)
				.write(body.subarray(0, length), () => setTimeout(() => response.destroy(), 100));
	}

	const routes = [
		[`POST ${BASE}/(reconciliation|usage)/:state/export`, start],
		[`GET ${BASE}/operations/:id`, operation],
		[`GET ${BASE}/manifests/:id`, (_, { id }) => ({ json: manifest(id) })],
		['GET /storage/:id/:name', blob, { isStorage: true }],
		...gdapRoutes(world),
	];
	return (request) => {
		const route = findRoute(routes, request);
		const refusal =
			!route?.traits.isStorage &&
			refuseToken(world.entra.grantOf(request.headers), world.graph.url);
		return (
			refusal ||
			(route?.handler(request, route.params) ?? odataError(400, 'BadRequest', 'No such route.'))
		);
	};
}

module.exports = { STORAGE_SIGNATURE, defaultBilling, graph };
