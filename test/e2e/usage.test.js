const { slidingWindow } = require('../simulator/throttle');
const { Tenant } = require('../support/tenant');
const { delay, until } = require('../support/wait');
const { action, manual } = require('../support/workflows');
const { useTenant } = require('./useTenant');

let tenant, n8n, simulator;
useTenant((connected) => ({ n8n, simulator } = tenant = connected));

const EVERYONE = { scope: 'allCustomers', returnAll: true };
const customer = (index) => simulator.data.customers[index];
const azureOf = (index) => ({
	customerId: customer(index).id,
	subscriptionId: customer(index).usage.id,
});
const outline = (rows) =>
	rows.map(({ customerName, error }) => `${customerName}${error ? ' error' : ''}`);

test('a legacy row gets its currency and keeps every digit', async () => {
	const [row] = await tenant.rows('usageRecord.getByMeter', azureOf(1));
	expect(row).toMatchObject({
		currencyLocale: 'fr-FR',
		currencyCode: 'EUR',
		totalCost: customer(1).costs[0],
	});
});

test('usage by resource of a legacy subscription says what to use, however the route answers', async () => {
	expect(await tenant.failure('usageRecord.getByResource', azureOf(1))).toMatch(
		/legacy Azure.*Get by Meter/,
	);
	simulator.api.fail(/resourceusagerecords/, { json: { totalCount: 0, items: [] } });
	expect(await tenant.failure('usageRecord.getByResource', azureOf(1))).toMatch(
		/legacy Azure.*Get by Meter/,
	);
	expect(await tenant.rows('usageRecord.getByResource', azureOf(0))).toEqual([]);
});

test('"no usage data" is an empty list', async () => {
	expect(
		await tenant.rows('usageRecord.getBySubscription', { customerId: customer(2).id }),
	).toEqual([]);
	expect(
		await tenant.rows('usageRecord.getSummary', { scope: 'customer', customerId: customer(2).id }),
	).toEqual([]);
});

test("a summary is of a customer, or of the partner with a mark of what Microsoft's total leaves out", async () => {
	expect(
		await tenant.rows('usageRecord.getSummary', { scope: 'customer', customerId: customer(0).id }),
	).toMatchObject([{ budget: { amount: 100 } }]);
	expect(await tenant.rows('usageRecord.getSummary', { scope: 'allCustomers' })).toMatchObject([
		{ totalExcludesAzurePlans: true },
	]);
});

test("one customer's meters come with its name", async () => {
	const rows = await tenant.rows('usageRecord.getByMeter', {
		scope: 'customer',
		customerId: customer(0).id,
	});
	expect(rows).toMatchObject(
		customer(0).costs.map((totalCost) => ({ totalCost, customerName: 'Contoso' })),
	);
});

test('all customers come in order, a refused one as one item, and one without usage not at all', async () => {
	simulator.api.latency = ({ path }) => (path.includes(customer(0).id) ? 300 : 0);
	const rows = await tenant.rows('usageRecord.getByResource', EVERYONE);
	expect(outline(rows)).toEqual([
		'Contoso',
		'Contoso',
		'Fabrikam error',
		'Tailspin Toys error',
		'Müller & Söhne',
		'Müller & Söhne',
		'Woodgrove Bank',
		'Woodgrove Bank',
	]);
	expect(rows[2].error).toContain('Get by Meter');
	expect(rows[3]).toEqual({
		error: expect.stringContaining('no reseller relationship'),
		customerId: customer(3).id,
		customerName: 'Tailspin Toys',
		customerDomain: customer(3).domain,
	});
});

test('a refusal can be skipped or stop the run, but a failure is never skipped', async () => {
	expect(
		await tenant.failure('usageRecord.getBySubscription', {
			...EVERYONE,
			options: { onRefusal: 'stop' },
		}),
	).toMatch(/Tailspin Toys.*no reseller relationship/);
	simulator.api.fail(new RegExp(customer(1).id), { status: 500 });
	const rows = await tenant.rows('usageRecord.getBySubscription', {
		...EVERYONE,
		options: { onRefusal: 'skip' },
	});
	expect(outline(rows)).toEqual(['Contoso', 'Fabrikam error', 'Müller & Söhne', 'Woodgrove Bank']);
});

test('a credential that cannot read usage fails once, not once a customer', async () => {
	const credentials = await n8n.connect(simulator, { grantType: 'clientCredentials' });
	expect(await tenant.failure('usageRecord.getBySubscription', EVERYONE, { credentials })).toMatch(
		/App Only/,
	);
});

describe('with many customers', () => {
	let large;
	beforeAll(async () => (large = await Tenant.connect(n8n, { customerCount: 150, pageSize: 100 })));
	afterEach(() => large.clear());
	afterAll(() => large.simulator.stop());

	test('throttling and an expiring token lose and repeat no row', async () => {
		large.simulator.throttle = slidingWindow(40, 1000);
		large.simulator.api.latency = () =>
			(large.simulator.api.requests.length === 100 && large.simulator.entra.expireAccessTokens()) ||
			100;
		const rows = await large.rows('usageRecord.getBySubscription', EVERYONE);
		expect(rows.map(({ customerId, error }) => error ?? customerId)).toEqual(
			large.simulator.data.customers.map(({ id }) => id),
		);
		expect(large.simulator.api.requests.map(({ status }) => status)).toContain(401);
	});

	test('Limit reads few customers', async () => {
		expect(
			await large.rows('usageRecord.getBySubscription', { scope: 'allCustomers', limit: 3 }),
		).toHaveLength(3);
		expect(large.simulator.api.seen(/usagerecords/).length).toBeLessThan(6);
		expect(large.simulator.api.seen(/customers\?/)).toHaveLength(1);
	});

	test('an outage stops the sweep', async () => {
		large.simulator.api.fail(/usagerecords/, { status: 503, headers: { 'retry-after': '0' } });
		expect(await large.failure('usageRecord.getBySubscription', EVERYONE)).toMatch(
			/Partner Center failed/,
		);
	});

	test('cancelling the execution stops the calls', async () => {
		const { api } = large.simulator;
		api.latency = () => 500;
		const workflow = await n8n.create(
			manual([action('usageRecord.getByMeter', EVERYONE, { credentials: large.credentials })]),
		);
		const { executionId } = await n8n.start(workflow);
		await until('the sweep to be under way', () => api.requests.length > 20);
		await n8n.rest('POST', `/executions/${executionId}/stop`);
		await delay(500);
		const callsWhenStopped = api.requests.length;
		await delay(2000);
		expect(api.requests).toHaveLength(callsWhenStopped);
		expect(callsWhenStopped).toBeLessThan(150);
	});
});

test('a budget that only the reply shows is a failure', async () => {
	const customerId = simulator.data.customers[0].id;
	simulator.api.fail(/^PATCH/, { json: { amount: 9 } });
	expect(await tenant.failure('usageBudget.set', { customerId, amount: 9 })).toMatch(
		/it shows "100"/,
	);
});
