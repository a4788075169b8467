const { hangUp } = require('../simulator/server');
const { slidingWindow, tooManyRequests } = require('../simulator/throttle');
const { ACTION, locator } = require('../support/workflows');
const { useTenant } = require('./useTenant');

let tenant, n8n, simulator;
useTenant((connected) => ({ n8n, simulator } = tenant = connected));

const BY_ITEM = { customerId: '={{ $json.id }}' };
const customer = (index) => simulator.data.customers[index];
const inputOf = (...ids) => ids.map((id) => ({ id }));

test('an id works as people paste it', async () => {
	const { id, licenses } = customer(0);
	const url = `https://partner.microsoft.com/dashboard/v2/customers/${id}/subscriptions/${licenses.id}`;
	const rows = await tenant.rows('customer.get', BY_ITEM, {
		input: inputOf(id, ` {${id.toUpperCase()}} `, url),
	});
	expect(rows).toEqual([rows[0], rows[0], rows[0]]);
	expect(
		await tenant.rows('subscription.get', {
			customerId: locator(url, 'url'),
			subscriptionId: locator(url, 'url'),
		}),
	).toMatchObject([{ quantity: 12 }]);
});

test('anything else is refused before a request is made', async () => {
	expect(
		await tenant.failure('customer.get', { customerId: `${customer(0).id}/../../invoices` }),
	).toMatch(/not a valid customer ID.*Use an ID such as/);
	expect(await tenant.failure('customer.get', BY_ITEM)).toMatch(/customer ID is empty/);
	expect(
		await tenant.failure('usageBudget.set', {
			customerId: customer(0).id,
			amount: '={{ "1,500" }}',
		}),
	).toMatch(/'Amount' must be a number/);
	expect(simulator.api.requests).toEqual([]);
});

test('a failure names its item and its correlation id', async () => {
	const { error } = await tenant.run('customer.get', BY_ITEM, {
		input: inputOf(customer(0).id, customer(3).id),
	});
	const [refused] = simulator.api.seen(new RegExp(customer(3).id));
	expect(error).toMatchObject({
		message: 'You have no reseller relationship with this customer',
		httpCode: '403',
		context: { itemIndex: 1 },
	});
	expect(error.description).toContain(refused.headers['ms-correlationid']);
});

test('rows are paired with their items, and a failure can continue or take the error output', async () => {
	const input = inputOf(customer(0).id, customer(3).id, customer(2).id);
	const pairs = (items) => items.map(({ json, pairedItem }) => [pairedItem.item, 'error' in json]);
	const continued = await tenant.run('subscription.getAll', BY_ITEM, {
		input,
		onError: 'continueRegularOutput',
	});
	expect(pairs(continued.items('Action'))).toEqual([
		[0, false],
		[0, false],
		[1, true],
		[2, false],
	]);

	const split = await tenant.run('subscription.getAll', BY_ITEM, {
		input,
		onError: 'continueErrorOutput',
	});
	expect(split.output).toHaveLength(3);
	expect(split.rows('Action', 1)).toMatchObject([
		{ id: customer(3).id, details: { code: '20002', itemIndex: 1 } },
	]);
});

test('many items share the pacing and keep their order', async () => {
	const ids = Array.from({ length: 60 }, (_, index) => customer([0, 1, 2, 4, 5][index % 5]).id);
	simulator.throttle = slidingWindow(25, 1000);
	simulator.api.latency = ({ path }) => (path.includes(ids[0]) ? 150 : 30);
	expect(
		(await tenant.rows('customer.get', BY_ITEM, { input: inputOf(...ids) })).map(({ id }) => id),
	).toEqual(ids);
	expect(simulator.api.requests.length).toBeLessThan(60 + 40);
});

test('Limit stops fetching, and the editor is told that there may be more', async () => {
	const { output, runData } = await tenant.run('customer.getAll', { limit: 3 });
	expect(output).toHaveLength(3);
	expect(runData.Action[0].hints).toMatchObject([
		{ message: expect.stringContaining('Return All') },
	]);
	expect(simulator.api.requests).toHaveLength(2);
});

test('Simplify drops the plumbing, and off gives everything', async () => {
	const ids = { customerId: customer(0).id, subscriptionId: customer(0).usage.id };
	const [[simple], [full]] = [
		await tenant.rows('usageRecord.getByResource', ids),
		await tenant.rows('usageRecord.getByResource', { ...ids, simplify: false }),
	];
	expect(Object.keys(full).filter((field) => !(field in simple))).toEqual([
		'name',
		'links',
		'attributes',
	]);
});

test('a read survives a broken connection and a 5xx', async () => {
	simulator.api.fail(/customers/, hangUp, 1);
	simulator.api.fail(/customers/, { status: 503 }, 1);
	expect(await tenant.rows('customer.get', { customerId: customer(0).id })).toHaveLength(1);
	expect(simulator.api.requests).toHaveLength(3);
});

test('a next link that repeats and an endless Retry-After are refused after few calls', async () => {
	simulator.api.fail(/invoices/, {
		json: { items: [], links: { next: { uri: '/invoices?offset=2' } } },
	});
	expect(await tenant.failure('invoice.getAll', {})).toMatch(/next link repeats/);
	simulator.api.fail(/customers/, tooManyRequests(86_400));
	expect(await tenant.failure('customer.getAll', {})).toMatch(
		/throttling.*asks to wait 86400 seconds/,
	);
	expect(simulator.api.requests).toHaveLength(3);
});

test('search text stays text in the filter', async () => {
	const startsWith = 'a","Field":"Domain&size=1#';
	expect(await tenant.rows('customer.search', { startsWith })).toEqual([]);
	expect(JSON.parse(simulator.api.requests[0].query.filter)).toEqual({
		Field: 'CompanyName',
		Value: startsWith,
		Operator: 'starts_with',
	});
});

describe('pickers', () => {
	const search = (methodName, request, parameters) =>
		n8n.pick(
			'resource-locator-results',
			{
				type: ACTION,
				parameters: { resource: 'subscription', operation: 'get', ...parameters },
				credentials: tenant.credentials,
			},
			{ path: 'parameters.customerId', methodName, ...request },
		);
	const values = ({ results }) => results.map(({ value }) => value);

	test('customers come in pages, and are found by name or id', async () => {
		const { paginationToken } = await search('searchCustomers');
		expect(values(await search('searchCustomers', { paginationToken }))).toEqual([
			customer(2).id,
			customer(3).id,
		]);
		expect((await search('searchCustomers', { filter: 'wood' })).results).toEqual([
			{ name: 'Woodgrove Bank (customer5.onmicrosoft.com)', value: customer(5).id },
		]);
		expect(
			values(await search('searchCustomers', { filter: customer(1).id.toUpperCase() })),
		).toEqual([customer(1).id]);
	});

	test('subscriptions and invoices are searched, past pages without a match', async () => {
		const chosen = { customerId: locator(`{${customer(0).id}}`) };
		expect(values(await search('searchSubscriptions', { filter: 'azure' }, chosen))).toEqual([
			customer(0).usage.id.toLowerCase(),
		]);
		expect(values(await search('searchInvoices', { filter: '2025-12' }))).toEqual(['D0200000A9']);
	});

	test('an order and a referral are picked, and a plain id works as before', async () => {
		const { id: customerId, orderId } = customer(0);
		expect(values(await search('searchOrders', {}, { customerId: locator(customerId) }))).toEqual([
			orderId,
		]);
		for (const given of [orderId, locator(orderId, 'list')])
			expect(await tenant.rows('order.get', { customerId, orderId: given })).toMatchObject([
				{ orderId },
			]);
		const node = {
			type: ACTION,
			parameters: { resource: 'referral', operation: 'get' },
			credentials: await n8n.connect(simulator, { host: 'referrals' }),
		};
		const request = { path: 'parameters.referralId', methodName: 'searchReferrals' };
		const { paginationToken } = await n8n.pick('resource-locator-results', node, request);
		expect(
			values(await n8n.pick('resource-locator-results', node, { ...request, paginationToken })),
		).toEqual(
			simulator.data.referrals
				.toReversed()
				.slice(2, 4)
				.map(({ id }) => id),
		);
	});

	test('a failure is shown, not an empty list', async () => {
		await expect(search('searchSubscriptions')).rejects.toThrow('Choose the customer first');
		simulator.api.fail(/customers/, { status: 403 });
		await expect(search('searchCustomers')).rejects.toThrow('AdminAgents');
	});
});

describe('Fields to Include', () => {
	const list = (selectedFields) => [
		'subscription.getAll',
		{ scope: 'allCustomers', returnAll: true, selectedFields },
	];

	test('keeps those fields in that order, the ids, and every error', async () => {
		const rows = await tenant.rows(...list(['quantity', 'offerName']));
		expect(Object.keys(rows[0]).slice(0, 2)).toEqual(['quantity', 'offerName']);
		expect(Object.keys(rows[0]).slice(2).sort()).toEqual([
			'customerId',
			'id',
			'orderId',
			'subscriptionId',
		]);
		expect(rows.filter(({ error }) => error)).toMatchObject([{ customerName: 'Tailspin Toys' }]);
		simulator.api.fail(new RegExp(`${customer(0).id}$`), { status: 403 });
		const parameters = { customerId: customer(0).id, selectedFields: ['totalCost'] };
		expect(
			(await tenant.rows('usageRecord.getBySubscription', parameters))[0].customerNameError,
		).toContain('403');
	});

	test('reaches what Simplify leaves out, and refuses a name that is none', async () => {
		expect((await tenant.rows(...list("={{ 'BillingType, quantity' }}")))[0]).toMatchObject({
			billingType: 'license',
			quantity: 12,
		});
		expect(await tenant.failure(...list("={{ 'seats' }}"))).toMatch(
			/"seats", which is no field.*quantity/,
		);
	});
});
