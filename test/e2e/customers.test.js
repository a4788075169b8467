const { collection } = require('../simulator/routes/replies');
const { ACTION, locator } = require('../support/workflows');
const { useTenant } = require('./useTenant');

let tenant, n8n, simulator;
useTenant((connected) => ({ n8n, simulator } = tenant = connected));

const customer = (index) => simulator.data.customers[index];

describe('a customer as people name one', () => {
	const get = (...ids) => [
		'customer.get',
		{ customerId: '={{ $json.id }}' },
		{ input: ids.map((id) => ({ id })) },
	];

	test('a domain, looked up once, and a link to the admin centre give the same as the id', async () => {
		const { id, domain } = customer(1);
		const link = `https://admin.microsoft.com/Partner/BeginClientSession.aspx?CTID=${id.toUpperCase()}&CSDEST=o365admincenter`;
		const rows = await tenant.rows(...get(id, domain, ` @${domain.toUpperCase()} `, link));
		expect(rows).toEqual(Array(4).fill(rows[0]));
		expect(simulator.api.seen(/filter=/)).toHaveLength(1);
	});

	test('a domain works in a filter, and for the list of subscriptions', async () => {
		const { id, domain } = customer(1);
		expect(
			await tenant.rows('auditRecord.getAll', { limit: 1, filters: { customerId: domain } }),
		).toMatchObject([{ customerId: id }]);
		const node = {
			type: ACTION,
			credentials: tenant.credentials,
			parameters: { resource: 'subscription', operation: 'get', customerId: locator(domain) },
		};
		const { results } = await n8n.pick('resource-locator-results', node, {
			path: 'parameters.subscriptionId',
			methodName: 'searchSubscriptions',
		});
		expect(results).toHaveLength(2);
	});

	test('a domain must be the whole of exactly one', async () => {
		expect(await tenant.failure(...get('customer1.onmicrosoft.co'))).toMatch(
			/No customer has the domain/,
		);
		const companyProfile = { domain: 'twin.example' };
		simulator.api.fail(
			/filter=/,
			collection([0, 1].map((index) => ({ id: customer(index).id, companyProfile }))),
		);
		expect(await tenant.failure(...get('twin.example'))).toMatch(/More than one customer/);
	});
});

describe('a customer by its name', () => {
	const get = (customerId, more) => ['customer.get', { customerId }, more];
	const listed = (...names) =>
		collection(
			names.map((companyName, index) => ({
				id: customer(index).id,
				companyProfile: { companyName, domain: customer(index).domain },
			})),
		);

	test('is found whatever its case and spacing, also when it looks like a domain', async () => {
		expect(await tenant.rows(...get(' MU\u0308LLER\u00a0 &  söhne\u200b'))).toMatchObject([
			{ id: customer(4).id },
		]);
		simulator.api.fail(/CompanyName/, listed('Contoso.com Ltd', 'Contoso.com'));
		expect(await tenant.rows(...get('contoso.com'))).toMatchObject([{ id: customer(1).id }]);
	});

	test('must be the whole of exactly one', async () => {
		expect(await tenant.failure(...get('Woodgrove'))).toMatch(
			/No customer has the name "Woodgrove".*not enough/,
		);
		simulator.api.fail(/filter=/, listed('Twin  Ltd', 'TWIN LTD', 'Twin Ltd Two'));
		expect(await tenant.failure(...get('twin ltd'))).toMatch(
			`domains: ${customer(0).domain}, ${customer(1).domain}.`,
		);
	});

	test.each([
		['graph', 'invoiceLine.getUnbilled', /billing credential cannot look up the name/],
		['gdap', 'gdapRelationship.getAll', /GDAP credential cannot look up the name/],
	])('is refused by the %s credential, which cannot look it up', async (host, name, words) => {
		const credentials = await n8n.connect(simulator, { host });
		const parameters = { currencyCode: 'USD', filters: { customerId: 'Contoso' } };
		expect(await tenant.failure(name, parameters, { credentials })).toMatch(words);
	});
});
