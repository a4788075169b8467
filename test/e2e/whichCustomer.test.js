const { guid } = require('../simulator/data');
const { connectAll } = require('../support/examples');
const { ACTION, locator } = require('../support/workflows');
const { useTenant } = require('./useTenant');

let tenant, n8n, simulator, credentials;
useTenant(
	async (connected) => {
		({ n8n, simulator } = tenant = connected);
		credentials = await connectAll(n8n, simulator);
	},
	{ isUntidy: true },
);

const BILLING = 'microsoftPartnerCenterBillingOAuth2Api';
const PRICES = 'microsoftPartnerCenterReferralsOAuth2Api';
const only = (type) => ({ [type]: credentials[type] });
const hintsOf = ({ runData }) =>
	(runData.Action[0].hints ?? []).map(({ message }) => message).join();

async function entries(methodName, parameters, filter, own = tenant.credentials) {
	const { results } = await n8n.pick(
		'resource-locator-results',
		{ type: ACTION, credentials: own, parameters },
		{ path: 'parameters.any', methodName, filter },
	);
	return results.map(({ name }) => name);
}

test('rows that name a customer have its domain', async () => {
	const { id, domain, usage } = simulator.data.customers[0];
	for (const [name, parameters] of [
		['usageRecord.getByCustomer', { returnAll: true }],
		['usageRecord.getSummary', { scope: 'customer', customerId: id }],
		['usageRecord.getByMeter', { scope: 'customer', customerId: id }],
		['usageRecord.getByMeter', { scope: 'subscription', customerId: id, subscriptionId: usage.id }],
		['license.getAll', { customerId: id }],
	])
		expect([
			name,
			(await tenant.rows(name, parameters)).find(({ customerId }) => customerId === id)
				.customerDomain,
		]).toEqual([name, domain]);
});

test('a customer is found by any word of its name, with or without accents', async () => {
	const parameters = { resource: 'customer', operation: 'get' };
	expect(await entries('searchCustomers', parameters, 'bank')).toEqual([
		expect.stringMatching(/^Woodgrove Bank/),
	]);
	expect(await entries('searchCustomers', parameters, 'muller')).toEqual([
		expect.stringMatching(/^Müller/),
	]);
});

test('the end that all domains share finds nobody', async () => {
	expect(
		await entries('searchCustomers', { resource: 'customer', operation: 'get' }, 'soft'),
	).toEqual([]);
});

test('a search that cannot read all customers goes on, or says so', async () => {
	const { customers } = simulator.data;
	const parameters = { resource: 'customer', operation: 'get' };
	const more = Array.from({ length: 21 * simulator.pageSize }, (_, index) => ({
		...customers[0],
		id: guid(`more ${index}`),
		name: `The ${index === 0 ? 'first' : 'other'} firm`,
	}));
	simulator.data.customers = [...more, ...customers];
	const search = (filter, paginationToken) =>
		n8n.pick(
			'resource-locator-results',
			{ type: ACTION, credentials: tenant.credentials, parameters },
			{ path: 'parameters.any', methodName: 'searchCustomers', filter, paginationToken },
		);
	try {
		await expect(search('bank')).rejects.toThrow('too long to search to its end');
		const { results, paginationToken } = await search('first');
		expect(results).toHaveLength(1);
		expect((await search('bank', paginationToken)).results).toMatchObject([
			{ name: expect.stringMatching(/^Woodgrove Bank/) },
		]);
	} finally {
		simulator.data.customers = customers;
	}
});

test('a list gives up on a service that hangs, after one try', async () => {
	simulator.api.fail(/v1\/customers/, () => {});
	await expect(
		entries('searchCustomers', { resource: 'customer', operation: 'get' }),
	).rejects.toThrow('No answer came in time');
	expect(simulator.api.seen(/v1\/customers/)).toHaveLength(1);
});

test('a refused customer that stops the node is named with its domain', async () => {
	const { domain } = simulator.data.customers.find(({ isRelated }) => !isRelated);
	expect(
		await tenant.failure('license.getAll', {
			scope: 'allCustomers',
			returnAll: true,
			options: { onRefusal: 'stop' },
		}),
	).toContain(`(${domain})`);
});

test.each(['getBySubscription', 'getByMeter'])(
	'%s for a customer without Azure says why it has no row',
	async (operation) => {
		simulator.api.fail(/usagerecords/, { json: { totalCount: 0, items: [] } });
		const run = await tenant.run(`usageRecord.${operation}`, {
			scope: 'customer',
			customerId: simulator.data.customers[0].id,
		});
		expect([run.output, hintsOf(run)]).toEqual([
			[],
			expect.stringContaining('Only Azure has usage'),
		]);
	},
);

test('a tag that no line has gets a hint', async () => {
	const { usageOf } = simulator.data;
	simulator.data.usageOf = () => [
		{ CustomerId: 'a', BillingCurrency: 'USD', BillingPreTaxTotal: 1, Tags: '{"Team":"Sales"}' },
	];
	const run = await tenant.run(
		'invoiceLine.getUnbilled',
		{
			dataset: 'usage',
			output: 'totals',
			currencyCode: 'USD',
			options: { splitByTag: 'NoSuchTag' },
		},
		{ credentials: only(BILLING) },
	);
	simulator.data.usageOf = usageOf;
	expect([run.error, hintsOf(run)]).toEqual([
		undefined,
		expect.stringContaining('No line has the tag "NoSuchTag"'),
	]);
});

test('GDAP offers no domain or name that it would then refuse', async () => {
	const invitation = {
		name: 'Helpdesk',
		roles: ['Helpdesk Administrator'],
		options: { customerId: '' },
	};
	const failure = await tenant.failure('gdapRelationship.invite', invitation, {
		credentials: only('microsoftPartnerCenterGdapOAuth2Api'),
	});
	expect(failure).toMatch(/customer/i);
	expect(failure).not.toMatch(/domain|whole name/);
});

test("no two entries of a customer's subscriptions are alike", async () => {
	const { id, subscriptions, licenses } = simulator.data.customers[0];
	subscriptions.push({
		...licenses,
		id: licenses.id.replace(/^./, 'f').replace(/.$/, '0'),
		termDuration: 'P1M',
		commitmentEndDate: '2031-05-04T00:00:00Z',
	});
	const names = await entries('searchSubscriptions', {
		resource: 'subscription',
		operation: 'setTermEnd',
		customerId: locator(id),
	});
	subscriptions.pop();
	expect([new Set(names).size, names.at(-1)]).toEqual([
		names.length,
		expect.stringMatching(/^1 month until 2031-05-04: /),
	]);
});

test('a product to price is picked by its name', async () => {
	const parameters = { resource: 'price', operation: 'get', market: 'us' };
	const [first] = await entries('searchPricedProducts', parameters, 'business basic', only(PRICES));
	expect(first).toBe('Microsoft 365 Business Basic (CFQ7TTC0LH18:0001)');
	await expect(
		entries('searchPricedProducts', { ...parameters, market: '' }, '', only(PRICES)),
	).rejects.toThrow("Fill in 'Market' first");
	expect(
		await tenant.rows(
			'price.get',
			{ market: 'US', offerId: locator('CFQ7TTC0LH18:0001', 'list') },
			{ credentials: only(PRICES) },
		),
	).toMatchObject([{ skuId: '0001' }]);
});

test("a customer's file has the customer in its name and its item, and a slip in the filter is said", async () => {
	const [{ id }] = simulator.data.customers;
	const invoiceId = simulator.data.invoices[0].id;
	const run = (name, parameters) => tenant.run(name, parameters, { credentials: only(BILLING) });
	const { output } = await run('invoiceLine.getBilled', {
		invoiceId,
		output: 'csv',
		filters: { customerId: id },
	});
	expect(output).toMatchObject([{ customerId: id, fileName: expect.stringContaining(id) }]);

	const filters = { customerId: id.replace(/^.{4}/, '0000') };
	for (const empty of [
		await run('invoiceLine.getBilled', { invoiceId, output: 'csv', filters }),
		await run('invoiceLine.getTrend', { currencyCode: 'USD', filters }),
	])
		expect([empty.output, hintsOf(empty)]).toEqual([[], expect.stringContaining('Customer')]);
});

test('the usage of a license subscription says why there is none', async () => {
	const [{ id: customerId, licenses }] = simulator.data.customers;
	const empty = await tenant.run('usageRecord.getByResource', {
		customerId,
		subscriptionId: licenses.id,
	});
	expect([empty.output, hintsOf(empty)]).toEqual([
		[],
		expect.stringContaining('licenses have none'),
	]);
});

test("'Fields to Include' offers the fields that each scope's rows have", async () => {
	const [{ id: customerId, usage }] = simulator.data.customers;
	const types = await (await n8n.fetch('/types/nodes.json')).json();
	const lists = types
		.find(({ name }) => name === ACTION)
		.properties.filter(
			({ name, displayOptions }) => name === 'selectedFields' && displayOptions.show.scope,
		);
	expect(lists).toHaveLength(3);
	for (const {
		options,
		displayOptions: {
			show: { operation, scope },
		},
	} of lists) {
		const [row] = await tenant.rows(`usageRecord.${operation}`, {
			scope: scope[0],
			customerId,
			subscriptionId: usage.id,
		});
		const offered = options.map(({ value }) => value);
		expect([
			operation,
			scope,
			offered.filter((field) => !(field in row)),
			offered.includes('customerName'),
		]).toEqual([operation, scope, [], 'customerName' in row]);
	}
});
