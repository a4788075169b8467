const { APP, refusal } = require('../simulator/entra');
const { fault } = require('../simulator/routes/replies');
const { webhookIdOf } = require('../support/workflows');
const { useTenant } = require('./useTenant');

let tenant, n8n, simulator;
useTenant((connected) => ({ n8n, simulator } = tenant = connected));

async function diagnose(options, credentials) {
	const rows = await tenant.rows('registration.diagnose', { options }, { credentials });
	expect(rows.filter(({ ok, cure }) => ok === false && !cure)).toEqual([]);
	return { text: JSON.stringify(rows), ...Object.fromEntries(rows.map((row) => [row.check, row])) };
}

test('App Only is told which kinds of route it may read, and nothing is written', async () => {
	const result = await diagnose(
		{},
		await n8n.connect(simulator, { grantType: 'clientCredentials' }),
	);
	expect(result).toMatchObject({
		'Sign-in': { ok: true },
		'Read invoices': { ok: true },
		'Read Azure usage': { ok: false, cure: expect.stringContaining('App + User') },
		Registration: { ok: false, finding: 'Nothing is registered' },
		'Public address': { ok: false },
		'n8n reaches itself': { ok: true },
	});
	expect(simulator.api.seen(/^(?!GET)/)).toEqual([]);
});

test('a sign-in without MFA is named, and the other checks still run', async () => {
	simulator.entra.mfa = false;
	const credentials = await n8n.connect(simulator);
	simulator.entra.mfa = true;
	expect(await diagnose({}, credentials)).toMatchObject({
		MFA: { ok: false, cure: expect.stringContaining('Conditional Access') },
		'Read licenses': { ok: null },
		'n8n reaches itself': { ok: true },
	});
});

test('a 404 on customers is no failed sign-in, and one trigger is not many', async () => {
	await tenant.publish(['invoice-ready']);
	simulator.api.fail(/v1\/customers/, fault(404, 1000, 'Not found.'));
	expect(await diagnose()).toMatchObject({
		'Sign-in': { ok: true },
		'Read customers': { ok: false, finding: expect.stringContaining('HTTP 404') },
		Registration: { finding: 'This n8n holds it, with 1 published trigger and 1 event' },
	});
});

test('a trigger that is gone and a refused validation event are shown', async () => {
	const gone = await tenant.publish(['invoice-ready']);
	await tenant.publish(['test-created'], { trustedRoots: '' });
	const { webhookUrl } = simulator.registration;
	await n8n.unpublish(gone);
	simulator.registration.webhookUrl = simulator.registration.webhookUrl.replace(
		/\?.*/,
		new URL(webhookUrl).search,
	);
	simulator.dispatcher.pauseAfter = () => 0;
	const result = await diagnose({ sendValidationEvent: true });
	expect(result).toMatchObject({
		'Trigger 1': { ok: false, finding: expect.stringContaining('no such route') },
		'Trigger 2': { ok: true },
		'Validation event': { ok: false, finding: expect.stringMatching(/401: .*trusted root/) },
	});
	expect(result.text).not.toContain(webhookIdOf(gone));
});

test("what the services say of the tenant, a customer or another system's URL stays out", async () => {
	simulator.registration = {
		webhookUrl: 'https://tool.example/hush',
		webhookEvents: ['test-created'],
	};
	simulator.api.fail(/subscriptions/, fault(403, 20002, 'Contoso has left'));
	simulator.api.fail(/invoices/, fault(400, 2000, `Contoso of ${APP.tenantId}`));
	const withApiFaults = await diagnose();
	simulator.login.fail(
		/token/,
		refusal(401, 'invalid_client', 7000229, `Not in ${APP.tenantId}, Contoso.`),
	);
	const withEntraFault = await diagnose(
		{},
		await n8n.connect(simulator, { grantType: 'clientCredentials' }),
	);
	expect([withApiFaults['Read invoices'].finding, withEntraFault['Sign-in'].finding]).toEqual([
		'Partner Center refused the request (HTTP 400, code 2000)',
		'Entra refused the sign-in (code AADSTS7000229)',
	]);
	expect(withApiFaults.text + withEntraFault.text).not.toMatch(
		/Contoso|0b7a5c1e|tool\.example|hush|127\.0\.0\.1/,
	);
});
