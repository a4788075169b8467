const { refusal } = require('../simulator/entra');
const { odataError } = require('../simulator/odata');
const { hangUp } = require('../simulator/server');
const { chain, trigger, webhookIdOf } = require('../support/workflows');
const { useTenant } = require('./useTenant');

// Older hosts get each of these wrong when left to themselves. `npm run test:oldest` runs them there.
let tenant, n8n, simulator;
useTenant((connected) => ({ n8n, simulator } = tenant = connected));

test('a first publish succeeds with an expired token', async () => {
	simulator.entra.expireAccessTokens();
	const workflow = await tenant.publish(['invoice-ready']);
	expect(simulator.registration.webhookUrl).toContain(webhookIdOf(workflow));
});

test('a dropped connection is tried again', async () => {
	simulator.api.fail(/customers/, hangUp, 1);
	expect(await tenant.rows('customer.getAll', { limit: 1 })).toHaveLength(1);
});

test('an expired secret is blamed on the secret', async () => {
	const credentials = await n8n.connect(simulator, { grantType: 'clientCredentials' });
	simulator.login.fail(
		/token/,
		refusal(401, 'invalid_client', 7000222, 'The secret keys are expired.'),
	);
	expect(await tenant.failure('customer.getAll', {}, { credentials })).toMatch(
		/^The client secret .*has expired/,
	);
});

test('calls that run side by side renew the token once', async () => {
	simulator.entra.expireAccessTokens();
	simulator.api.latency = () => 200;
	const input = Array(10).fill({});
	expect(
		await tenant.rows('customer.get', { customerId: simulator.data.customers[0].id }, { input }),
	).toHaveLength(10);
	expect(simulator.login.seen(/^POST/)).toHaveLength(1);
});

test("the billing credential's test fails when Graph refuses the token", async () => {
	const credentials = await n8n.connect(simulator, { host: 'graph' });
	simulator.graph.fail(/./, odataError(401, 'InvalidAuthenticationToken', 'Invalid audience.'));
	expect(await n8n.testCredential(credentials)).toMatchObject({
		status: 'Error',
		message: expect.stringContaining('token was refused'),
	});
});

test('a copy with the same webhook id does not take its original off the roster', async () => {
	const original = await tenant.publish(['invoice-ready']);
	const copy = trigger(simulator, ['invoice-ready'], { credentials: tenant.credentials });
	const saved = await n8n.create(chain([{ ...copy, webhookId: webhookIdOf(original) }]));
	expect(await n8n.tryToPublish(saved).catch(({ message }) => message)).toMatch(/conflict|taken/i);
	expect((await tenant.registration()).roster).toMatchObject([
		{ webhookId: webhookIdOf(original) },
	]);
});
