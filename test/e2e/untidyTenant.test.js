const { gzipSync } = require('node:zlib');
const { guid } = require('../simulator/data');
const { untidyLine } = require('../simulator/untidy/lines');
const { PARTS } = require('../simulator/untidy/usage');
const { until } = require('../support/wait');
const { action, chain, node } = require('../support/workflows');
const { useTenant } = require('./useTenant');

let tenant, n8n, simulator, billing;
useTenant(
	async (connected) => {
		({ n8n, simulator } = tenant = connected);
		billing = { credentials: await n8n.connect(simulator, { host: 'graph' }) };
	},
	{ isUntidy: true },
);

const billed = (parameters, invoiceId = 'G000000104') => [
	'invoiceLine.getBilled',
	{ invoiceId, returnAll: true, ...parameters },
	billing,
];
const totalsOf = (customerId, invoiceId) =>
	billed({ output: 'totals', filters: { customerId } }, invoiceId);

/** Gives an invoice that has these lines: [id, domain, amount]. */
function invoiceWith(lines) {
	const invoiceId = simulator.issueInvoice();
	const texts = lines.map(([CustomerId, CustomerDomainName, Total]) =>
		JSON.stringify({
			CustomerId,
			CustomerDomainName,
			Currency: 'USD',
			Subtotal: Total,
			TaxTotal: 0,
			Total,
		}),
	);
	simulator.data.exports.get(invoiceId).files = texts.map((text) => gzipSync(text));
	return invoiceId;
}

test('a line has all 47 columns, in items and in CSV, with one file for each customer', async () => {
	const { customers } = simulator.data;
	const columns = Object.keys(untidyLine(customers, 0, {}));
	expect(columns).toHaveLength(47);
	const items = await tenant.rows(...billed({ returnAll: false, limit: 3 }));
	expect(items[2]).toMatchObject({ productQualifiers: ['AddOn', 'Trial'] });

	const execution = await tenant.run(
		...billed({ output: 'csv', options: { filePerCustomer: true } }),
	);
	expect(execution.output.map(({ customerId }) => customerId)).toEqual([
		...customers.map(({ id }) => id),
		null,
		null,
	]);
	expect(execution.output.slice(-2)).toMatchObject([
		{ owner: 'partner', fileName: expect.stringContaining('no-customer') },
		{ owner: 'unknown', fileName: expect.stringContaining('unknown-customer-1') },
	]);
	const csv = (await n8n.file(execution.items('Action')[7].binary.data)).toString();
	expect(csv.split('\r\n')[0]).toBe(`\ufeff${columns.join()}`);
	expect(csv).toContain(',"Smith, Jones & ""Partners"" Ltd",');
});

test.each(['id', 'domain'])(
	"a filter by %s gives all of a customer's lines, and no twin's",
	async (form) => {
		const { customers, exports } = simulator.data;
		const own = exports
			.get('G000000104')
			.charges.filter(({ customer }) => customer === customers[6]);
		expect(await tenant.rows(...totalsOf(customers[6][form]))).toMatchObject([
			{
				customerId: customers[6].id,
				lineCount: own.length,
				subtotal: own.reduce((sum, { cents }) => sum + cents, 0) / 100,
			},
		]);
	},
);

describe("a customer's lines", () => {
	const [id, other, domain] = [guid('one'), guid('another'), 'one.onmicrosoft.com'];
	const sumOf = async (...args) =>
		(await tenant.rows(...totalsOf(...args))).reduce((sum, { total }) => sum + total, 0);

	test('are whole where the domain is blank or has changed, or the id has a prefix', async () => {
		const invoiceId = invoiceWith([
			[id, '', 25],
			[`org:${id}`, 'former.onmicrosoft.com', 15],
			[id, domain, 100],
			[other, '', 7],
		]);
		expect([await sumOf(domain, invoiceId), await sumOf(id, invoiceId)]).toEqual([140, 140]);
	});

	test.each(['', '00000000-0000-0000-0000-000000000000', `org:${other}`])(
		'that have the id %j and its domain are in its total, however it is asked for',
		async (stray) => {
			const invoiceId = invoiceWith([
				[stray, domain, 40],
				[id, domain, 100],
			]);
			expect([await sumOf(domain, invoiceId), await sumOf(id, invoiceId)]).toEqual([140, 140]);
			expect(await tenant.rows(...billed({ output: 'totals' }, invoiceId))).toMatchObject([
				{ customerId: id, total: 140 },
			]);
		},
	);
});

describe('the trend of daily usage', () => {
	const trend = (parameters) => [
		'invoiceLine.getTrend',
		{ currencyCode: 'usd', ...parameters },
		billing,
	];
	const periods = () =>
		simulator.graph.seen(/^POST/).map(({ body }) => JSON.parse(body).billingPeriod);

	test.each([
		['2026-03-02', ['current', 'last'], 29],
		['2026-03-20', ['current', 'last'], 47],
	])('on %s reads %j', async (today, read, dayCount) => {
		simulator.billing.now = Date.parse(today);
		const miner = simulator.data.customers[PARTS.miner];
		const [row, ...others] = await tenant.rows(...trend({ filters: { customerId: miner.domain } }));
		expect([periods(), others, row.days.length]).toEqual([read, [], dayCount]);
		expect(row).toMatchObject({
			customerId: miner.id,
			hasJumped: true,
			peakDay: row.days.at(-2).day,
			sparkline: expect.stringMatching(/^▁{15}█[▄▅]$/),
		});
		const lines = simulator.data
			.usageOf('current', simulator.billing.now)
			.filter(({ CustomerId }) => CustomerId === miner.id);
		expect(row.monthToDate).toBe(
			lines.reduce((sum, line) => sum + Math.round(line.BillingPreTaxTotal * 1e5), 0) / 1e5,
		);
	});

	test('in a published workflow judges all the days that arrive at once, and each only once', async () => {
		const { usageOf, customers } = simulator.data;
		const dayOf = (age) => new Date(Date.now() - age * 86_400_000).toISOString().slice(0, 10);
		const arrived = (newestAge) => (period) =>
			period === 'last'
				? []
				: Array.from({ length: 30 - newestAge }, (_, index) => 29 - index).map((age) => ({
						CustomerId: customers[0].id,
						UsageDate: dayOf(age),
						BillingCurrency: 'USD',
						BillingPreTaxTotal: age === 8 ? 900 : 30,
					}));
		const path = guid(`trend ${Date.now()}`);
		const webhook = node(
			'Ask',
			'n8n-nodes-base.webhook',
			{ path, responseMode: 'lastNode' },
			{ typeVersion: 2, webhookId: path },
		);
		const workflow = await n8n.publish(chain([webhook, action(...trend())]));
		const verdicts = [];
		for (const newestAge of [10, 1, 1]) {
			simulator.data.usageOf = arrived(newestAge);
			await fetch(`${n8n.url}/webhook/${path}`);
			verdicts.push((await n8n.executions(workflow, verdicts.length + 1)).at(-1).rows('Action')[0]);
			await until('its static data', async () =>
				JSON.stringify((await n8n.rest('GET', `/workflows/${workflow.id}`)).staticData).includes(
					'judged',
				),
			);
		}
		simulator.data.usageOf = usageOf;
		await n8n.unpublish(workflow);
		expect(verdicts).toMatchObject([
			{ hasJumped: false },
			{ hasJumped: true, jumpedSince: dayOf(8), isOver: true },
			{ hasJumped: false },
		]);
	});

	test('does without a last period, and fails without any', async () => {
		Object.assign(simulator.billing, { now: Date.parse('2026-03-04'), usagePeriods: ['current'] });
		expect((await tenant.rows(...trend()))[0]).toMatchObject({
			customerId: simulator.data.customers[PARTS.miner].id,
			hasJumped: true,
			latestDay: '2026-03-03',
		});
		simulator.billing.usagePeriods = [];
		expect(await tenant.failure(...trend())).toMatch(/no unbilled daily usage.*not known whether/);
	});
});

test('licenses are labelled and not hidden, and expired seats are neither bought nor unassigned', async () => {
	const rows = await tenant.rows('license.getAll', { scope: 'allCustomers', returnAll: true });
	const outline = rows
		.filter(({ error }) => !error)
		.map((row) => [row.skuPartNumber, [row.kind, row.bought, row.expired, row.unassigned]]);
	expect(Object.fromEntries(outline)).toMatchObject({
		FLOW_FREE: ['free', 10_000, 0, 9998],
		POWER_BI_STANDARD: ['free', 1_000_000, 0, 999_993],
		TEAMS_EXPLORATORY: ['free', 100, 0, 97],
		NEW_PLAN: ['free', 50_000, 0, 49_988],
		SHAREPOINTSTORAGE: ['notSeats', 500, 0, 500],
		MEE_FACULTY: ['paid', expect.any(Number), 0, expect.any(Number)],
		PROJECTPROFESSIONAL: ['paid', 0, expect.any(Number), 0],
		VISIOCLIENT: ['paid', 6, 4, 1],
		INTUNE_A: ['paid', 5, 0, -3],
		ATP_ENTERPRISE: ['paid', 0, 0, 0],
		SPE_F1: ['paid', 12_000, 0, 600],
	});
});

test('a running extended term is marked, and its seats cannot change', async () => {
	const { id, subscriptions } = simulator.data.customers[2];
	const ids = {
		customerId: id,
		subscriptionId: subscriptions.find(({ kind }) => kind === 'inExtendedTerm').id,
	};
	expect(await tenant.rows('subscription.get', ids)).toMatchObject([
		{ isInExtendedTerm: true, atTermEnd: 'extendedTerm', termEndRisk: 3 },
	]);
	for (const when of ['now', 'renewal'])
		expect(
			await tenant.failure('subscription.changeQuantity', {
				...ids,
				change: 'add',
				quantity: 1,
				when,
				previewInEditor: false,
			}),
		).toMatch(/extended service term.*Nothing was changed/);
	expect(simulator.api.seen(/^PATCH/)).toEqual([]);
});

test('Fields to Include keeps what tells rows apart, and what qualifies a figure', async () => {
	const [total] = await tenant.rows(
		...billed({
			output: 'totals',
			selectedFields: ['subtotal'],
			options: { splitBy: ['SkuName'] },
		}),
	);
	expect(Object.keys(total).sort()).toEqual([
		'currency',
		'customerId',
		'invoiceId',
		'skuName',
		'subtotal',
	]);
	const invoices = await tenant.rows('invoice.getAll', {
		returnAll: true,
		selectedFields: ['totalCharges'],
	});
	expect(invoices.find(({ id }) => id === 'G000000101')).toMatchObject({
		totalCharges: 1000,
		isVoid: true,
		amendments: [{ totalCharges: 900, isVoid: false, replacesInvoiceId: 'G000000101' }],
	});
	expect(
		await tenant.rows('usageRecord.getSummary', {
			scope: 'allCustomers',
			selectedFields: ['totalCost'],
		}),
	).toMatchObject([{ totalExcludesAzurePlans: true }]);
});
