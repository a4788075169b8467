const { refusal } = require('../simulator/entra');
const { collection, fault } = require('../simulator/routes/replies');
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
