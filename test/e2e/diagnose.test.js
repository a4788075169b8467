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

test('a token for another tenant than the one entered is a failed sign-in', async () => {
	const credentials = await n8n.connect(simulator);
	const [{ id }] = Object.values(credentials);
	const { data } = await n8n.rest('GET', `/credentials/${id}?includeData=true`);
	await n8n.editCredential(credentials, { ...data, tenantId: APP.clientId });
	expect((await diagnose({}, credentials))['Sign-in']).toMatchObject({
		ok: false,
		finding: expect.stringContaining(`a token for the tenant ${simulator.entra.tenantId}`),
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

test('a wrong secret is never passed off as tested', async () => {
	const wrong = { ...simulator.credentialFor('api'), clientSecret: 'the ID of the secret' };
	const failed = await diagnose({}, await n8n.connect(simulator, wrong));
	expect(failed['Sign-in']).toMatchObject({
		ok: false,
		cure: expect.stringMatching(/'Tenant ID'.*'Client Secret'/),
	});

	const credentials = await n8n.connect(simulator);
	await n8n.editCredential(credentials, wrong);
	expect((await diagnose({}, credentials))['Sign-in'].finding).toContain('could not be tested');
	simulator.entra.expireAccessTokens();
	expect((await diagnose({}, credentials))['Sign-in']).toMatchObject({
		ok: false,
		finding: expect.stringMatching(/client secret is wrong/),
	});
});

test('a credential that was switched to App + User is told to connect again', async () => {
	const credentials = await n8n.connect(simulator, { grantType: 'clientCredentials' });
	await tenant.rows('customer.getAll', {}, { credentials });
	await n8n.editCredential(credentials, simulator.credentialFor('api'));
	const result = await diagnose({}, credentials);
	expect(result['Sign-in']).toMatchObject({
		ok: false,
		cure: 'Open the credential and connect again.',
	});
	expect(result.text).not.toMatch(/Signed in|AdminAgents|Use a credential/);
	expect(await tenant.failure('usageRecord.getByCustomer', {}, { credentials })).toContain(
		'connect again',
	);
});

test.each([
	['drops connections', (response) => response.destroy(), /^Partner Center could not be reached/],
	['hangs', () => {}, /^Partner Center (did not answer|could not be reached)/],
	['fails', { status: 503 }, /^Partner Center failed .*correlation ID [\w-]{36}/],
])('a Partner Center that %s is named, and the sign-in is not blamed', async (_, reply, words) => {
	simulator.api.fail(/v1\/customers/, reply);
	expect(await diagnose()).toMatchObject({
		'Sign-in': { ok: null },
		'Read customers': { ok: false, finding: expect.stringMatching(words) },
	});
});

test('a validation event that no trigger wants says so, and with none published it is not sent', async () => {
	const workflow = await tenant.publish(['invoice-ready']);
	simulator.registration.webhookEvents.push('test-created');
	simulator.resetValidationLimit();
	const [row] = await tenant.rows('validationEvent.send', { waitForResult: true });
	expect(Object.entries(row)[0]).toEqual([
		'summary',
		expect.stringMatching(/^A trigger accepted.*no workflow runs/),
	]);

	await n8n.unpublish(workflow);
	expect((await diagnose({ sendValidationEvent: true }))['Validation event']).toMatchObject({
		ok: null,
		finding: expect.stringContaining('No trigger is published'),
	});
});
