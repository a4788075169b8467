const { DAY } = require('../simulator/data');
const { refusal } = require('../simulator/entra');
const { collection, fault } = require('../simulator/routes/replies');
const { startOtherSystem } = require('../support/stream');
const { ACTION, locator } = require('../support/workflows');
const { useTenant } = require('./useTenant');

let tenant, n8n, simulator;
useTenant((connected) => ({ n8n, simulator } = tenant = connected));

const customer = (index) => simulator.data.customers[index];
const SKIPPING = [
	'usageRecord.getBySubscription',
	{ scope: 'allCustomers', returnAll: true, options: { onRefusal: 'skip' } },
];
const noticesOf = ({ runData }) => (runData.Action[0].hints ?? []).map(({ message }) => message);

describe('a failure does not pass for nothing', () => {
	test.each(['getBySubscription', 'getSummary', 'getByMeter'])(
		'code 3000 with another text fails %s',
		async (operation) => {
			simulator.api.fail(/usage/, fault(404, 3000, 'The subscription could not be found'));
			expect(
				await tenant.failure(`usageRecord.${operation}`, {
					scope: 'customer',
					customerId: customer(0).id,
				}),
			).toMatch(/could not be found/);
		},
	);

	test('App Only is told at once, in a sweep that skips, to use App + User', async () => {
		const credentials = await n8n.connect(simulator, { grantType: 'clientCredentials' });
		expect(await tenant.failure(...SKIPPING, { credentials })).toMatch(
			/^This operation needs a signed-in user.*App \+ User.*application credentials/,
		);
	});

	test('a sweep says how many it skipped, and fails when that is all of them', async () => {
		expect(noticesOf(await tenant.run(...SKIPPING))).toEqual([
			expect.stringMatching(/^1 customer was refused and skipped/),
		]);
		simulator.api.fail(/usagerecords/, { status: 403 });
		expect(await tenant.failure(...SKIPPING)).toMatch(
			/Every customer was refused.*Indirect resellers have no API access/,
		);
	});

	test.each([
		[
			'a list entry that is no object',
			/customers\?/,
			collection([null]),
			['customer.getAll'],
			/cannot be read/,
		],
		[
			'a 204 that means "not ready"',
			/customers\?/,
			{ status: 204, headers: { 'retry-after': '9' } },
			['customer.getAll'],
			/cannot be read/,
		],
		[
			'a customer without an id',
			/customers\?/,
			collection([{}]),
			SKIPPING,
			/customer without an ID/,
		],
		[
			'events that are no list',
			/registration/,
			{ json: { webhookUrl: 'https://a.example', webhookEvents: 'a' } },
			['registration.get'],
			/cannot be read/,
		],
	])('%s is an error', async (_, route, reply, call, words) => {
		simulator.api.fail(route, reply);
		expect(await tenant.failure(...call)).toMatch(words);
	});

	test("an order's empty status, a budget that was not kept and a filter without a value are errors", async () => {
		const { id: customerId, orderId } = customer(0);
		simulator.api.fail(/provisioningstatus/, collection([]));
		simulator.api.fail(/usagebudget/, { json: { ammount: 7 } });
		expect(await tenant.failure('provisioningStatus.getForOrder', { customerId, orderId })).toMatch(
			/no provisioning status for this order/,
		);
		expect(await tenant.rows('usageBudget.get', { customerId })).toMatchObject([{ amount: 7 }]);
		expect(await tenant.failure('usageBudget.set', { customerId, amount: 9 })).toMatch(
			/did not keep the budget/,
		);
		expect(
			await tenant.failure('auditRecord.getAll', {
				filters: { resourceType: '={{ $json.missing }}' },
			}),
		).toMatch(/'Resource Type' has no value/);
	});

	test('details say what they could not look up', async () => {
		const event = {
			EventName: 'referral-created',
			ResourceUri: '/referrals/1',
			AuditUri: 'https://host/elsewhere',
		};
		const [{ detailsError }] = await tenant.rows('event.getDetails', {
			event: JSON.stringify(event),
		});
		expect(detailsError).toMatch(/needs the referrals credential.*\n.*AuditUri names no record/);
	});
});

describe('one mishap does not cost the answer', () => {
	test("the rows stay when the customer's name cannot be read", async () => {
		simulator.api.fail(new RegExp(`${customer(0).id}$`), { status: 403 });
		expect(
			await tenant.rows('usageRecord.getBySubscription', { customerId: customer(0).id }),
		).toMatchObject([
			{
				currencyCode: 'GBP',
				customerName: null,
				customerNameError: expect.stringContaining('HTTP 403'),
			},
		]);
	});

	test("the code, and not the status, says whether a refusal is one customer's", async () => {
		const route = new RegExp(customer(0).id);
		const heal = simulator.api.fail(route, fault(401, 20002, 'No relationship.'));
		expect((await tenant.rows(...SKIPPING)).map(({ customerName }) => customerName)).toEqual([
			'Fabrikam',
			'Müller & Söhne',
			'Woodgrove Bank',
		]);
		heal();
		simulator.api.fail(route, fault(403, 900308, 'No role.'));
		expect(await tenant.failure(...SKIPPING)).toMatch(/No role/);
	});
});

describe('Simplify keeps what matters', () => {
	test("a voided invoice shows its replacement, and is found by the replacement's date", async () => {
		const amendment = {
			id: 'G2',
			invoiceDate: '2026-03-02T00:00:00Z',
			totalCharges: 1076.61,
			amendsOf: 'G1',
		};
		const voided = {
			id: 'G1',
			invoiceDate: '2026-02-08T00:00:00Z',
			totalCharges: 5000,
			documentType: 'void_note',
			amendments: [amendment],
		};
		simulator.api.fail(/invoices/, collection([voided]));
		expect(await tenant.rows('invoice.getAll', { filters: { from: '2026-03-01' } })).toMatchObject([
			voided,
		]);
	});

	test("an order's audit record shows what was ordered, and that its changes are unknown", async () => {
		const customizedData = [{ key: 'Quantity-0', value: '25' }];
		const record = {
			operationDate: new Date(Date.now() - 1000).toISOString(),
			resourceNewValue: '{}',
			customizedData,
		};
		simulator.api.fail(/auditrecords/, collection([record]));
		expect(await tenant.rows('auditRecord.getAll')).toMatchObject([
			{ customizedData, changes: [], changesKnown: false },
		]);
	});

	test('a subscription shows its scheduled actions, and a referral its consent and expiry', async () => {
		const scheduledActions = [
			{ scheduleType: 'TermEnd', actionType: 'RenewToExtendedServiceTerm' },
		];
		simulator.api.fail(/subscriptions/, collection([{ id: 'a', scheduledActions }]));
		expect(await tenant.rows('subscription.getAll', { customerId: customer(0).id })).toMatchObject([
			{ scheduledActions },
		]);

		const referral = {
			consent: { consentToContact: false },
			expirationDateTime: '2027-01-01T00:00:00Z',
		};
		simulator.referrals.fail(/./, { json: { value: [referral] } });
		const credentials = await n8n.connect(simulator, { host: 'referrals' });
		expect(await tenant.rows('referral.getAll', {}, { credentials })).toEqual([referral]);
	});

	test("another system's properties keep their case, in the output and when written back", async () => {
		const other = await startOtherSystem(simulator, ['invoice-ready']);
		const properties = (other.registration.properties = { OwnerTeam: 'Billing', X: '1' });
		await tenant
			.publish(['test-created'], { ifRegisteredElsewhere: 'share' })
			.finally(() => other.stop());
		expect([simulator.registration.properties, (await tenant.registration()).properties]).toEqual([
			properties,
			properties,
		]);
	});

	test("the summary's notice keeps currencies apart", async () => {
		const types = await (await n8n.fetch('/types/nodes.json')).json();
		const { properties } = types.find(({ name }) => name === ACTION);
		expect(properties.find(({ name }) => name === 'partnerTotalNotice').displayName).toContain(
			"each 'currencyCode' separately",
		);
	});
});

test("an AADSTS code that is not listed keeps Entra's sentence", async () => {
	const credentials = await n8n.connect(simulator, { grantType: 'clientCredentials' });
	simulator.login.fail(
		/token/,
		refusal(
			401,
			'invalid_client',
			7000229,
			'The client application is missing service principal in the tenant.',
		),
	);
	expect(await tenant.failure('customer.getAll', {}, { credentials })).toMatch(
		/Entra says: "The client application is missing service principal in the tenant\." .*AADSTS7000229/,
	);
});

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

test('dates as people write them give the same invoices', async () => {
	const input = ['2026-12-01', '1 December 2026', '2026-12-01 9:30', '25/11/2026'].map((from) => ({
		from,
	}));
	const rows = await tenant.rows(
		'invoice.getAll',
		{ filters: { from: '={{ $json.from }}' } },
		{ input },
	);
	expect(rows.map(({ id }) => id)).toEqual(Array(4).fill('G000000104'));
});

test('the oldest audit day is read as far as a limit by the second allows, and the editor is told', async () => {
	const from = new Date(Date.now() - 90 * DAY).toISOString().slice(0, 10);
	const execution = await tenant.run('auditRecord.getAll', { returnAll: true, filters: { from } });
	const inside = simulator.data.auditRecords.filter(
		({ operationDate }) => Date.parse(operationDate) > Date.now() - 90 * DAY + 360_000,
	);
	expect(execution.output.map(({ id }) => id)).toEqual(
		expect.arrayContaining(inside.map(({ id }) => id)),
	);
	expect(noticesOf(execution)).toEqual([
		expect.stringContaining('no longer gives the audit records from before'),
	]);
});
