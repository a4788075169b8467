const { startSimulator } = require('../simulator');
const { startN8n } = require('../support/n8n');
const { Tenant } = require('../support/tenant');

let n8n, tenant;
afterEach(() => Promise.all([n8n.stop(), tenant.simulator.stop()]));

/** The simulator stays in reach at 127.0.0.1, while n8n calls itself localhost. */
async function start(env) {
	n8n = await startN8n({ env: { ...env, N8N_HOST: 'localhost' } });
	tenant = await Tenant.connect(n8n);
}

async function refusalOfASecondTrigger() {
	await tenant.publish(['invoice-ready']);
	return await n8n.tryToPublish(await tenant.draft(['invoice-ready']));
}

async function expectTheCureToWork(env) {
	await n8n.process.restart(env);
	expect(await n8n.tryToPublish(await tenant.draft(['invoice-ready']))).toBeUndefined();
}

const selfCheck = async () =>
	(await tenant.rows('registration.diagnose')).find(({ check }) => check === 'n8n reaches itself');

test('SSRF protection is named as the cause, with its own cure', async () => {
	await start({
		N8N_SSRF_PROTECTION_ENABLED: 'true',
		N8N_SSRF_BLOCKED_IP_RANGES: '192.0.2.0/24',
		N8N_SSRF_BLOCKED_HOSTNAMES: 'localhost',
	});
	const refusal = await refusalOfASecondTrigger();
	expect(refusal).toMatch(/SSRF protection blocked the request.*N8N_SSRF_ALLOWED_HOSTNAMES/);
	expect(refusal + n8n.process.log).not.toMatch(/connection broke|Relay Base URL/);
	expect(await selfCheck()).toMatchObject({ ok: false, cure: expect.stringContaining('N8N_SSRF') });
	await expectTheCureToWork({ N8N_SSRF_ALLOWED_HOSTNAMES: 'localhost' });
});

test('with its default ranges, SSRF protection is named for a blocked API too', async () => {
	n8n = await startN8n({
		env: { N8N_SSRF_PROTECTION_ENABLED: 'true', N8N_SSRF_ALLOWED_HOSTNAMES: 'localhost' },
	});
	const simulator = await startSimulator();
	tenant = Object.assign(new Tenant(), { n8n, simulator });
	const loginUrl = simulator.login.url.replace('127.0.0.1', 'localhost');
	tenant.credentials = await n8n.connect(simulator, { grantType: 'clientCredentials', loginUrl });
	expect(await tenant.failure('customer.getAll')).toMatch(
		/SSRF protection blocked.*N8N_SSRF_ALLOWED/,
	);
});

test("a proxy that takes n8n's calls to itself gets NO_PROXY as the cure", async () => {
	await start({ NO_PROXY: '127.0.0.1', no_proxy: '127.0.0.1' });
	expect(await refusalOfASecondTrigger()).toMatch(/cannot reach itself.*NO_PROXY/);
	expect(await selfCheck()).toMatchObject({ ok: false, cure: expect.stringContaining('NO_PROXY') });
	await expectTheCureToWork({ NO_PROXY: '127.0.0.1,localhost', no_proxy: '127.0.0.1,localhost' });
});
