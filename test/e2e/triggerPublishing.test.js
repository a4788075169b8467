const { startSimulator } = require('../simulator');
const { chain, trigger } = require('../support/workflows');
const { useTenant } = require('./useTenant');

let tenant, n8n, simulator;
useTenant((connected) => ({ n8n, simulator } = tenant = connected));

// n8n tries a refused publish five times over some seconds, so these run side by side.
const OTHER_TOOL = {
	webhookUrl: 'https://user:pass@tool.example/hook?code=hush',
	webhookEvents: ['invoice-ready'],
};

test('each reason to refuse is told with its cure, and nothing is written', async () => {
	const [held, down] = await Promise.all([startSimulator(), startSimulator()]);
	held.registration = OTHER_TOOL;
	down.api.fail(/^GET .*registration$/, {
		status: 403,
		json: { code: 900308, description: 'No role.' },
	});
	const refusalOf = async (from, options) =>
		n8n.tryToPublish(await n8n.create(chain([trigger(from, ['test-created'], options)])));

	const refusals = await Promise.all([
		refusalOf(held, { credentials: await n8n.connect(held) }),
		refusalOf(down, { credentials: await n8n.connect(down) }),
		refusalOf(simulator, {
			credentials: await n8n.connect(simulator, { cloud: 'global', signIn: false }),
		}),
		refusalOf(simulator, { credentials: tenant.credentials, trustedRoots: 'not a certificate' }),
		refusalOf(simulator, {}),
	]).finally(() => Promise.all([held.stop(), down.stop()]));

	expect(refusals).toEqual([
		expect.stringMatching(
			/and https:\/\/tool\.example\/hook holds it\. Nothing was changed.*Share.*Replace/,
		),
		expect.stringMatching(/No role\. Add the user.*correlation ID/),
		expect.stringMatching(/cannot send events to http:\/\/127\.0\.0\.1.*WEBHOOK_URL/),
		expect.stringMatching(/'Trusted Roots'.*BEGIN CERTIFICATE/),
		expect.stringMatching(/needs a credential/),
	]);
	expect([held, down, simulator].flatMap(({ api }) => api.seen(/^(POST|PUT|DELETE)/))).toEqual([]);
	expect(held.registration).toBe(OTHER_TOOL);
	expect(n8n.log()).not.toContain('hush');
});
