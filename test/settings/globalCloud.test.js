const { startSimulator } = require('../simulator');
const { APP } = require('../simulator/entra');
const { becomeGlobalCloud } = require('../simulator/globalCloud');
const { startN8n } = require('../support/n8n');
const { freePort } = require('../support/ports');
const { Tenant } = require('../support/tenant');
const { until } = require('../support/wait');
const { webhookIdOf } = require('../support/workflows');

// Public webhooks and a private editor, on the default cloud. Only the simulator's root is added,
// as nobody but Microsoft can sign under a shipped one.
let simulator, cloud, n8n, tenant, trust;

beforeAll(async () => {
	const port = await freePort();
	simulator = await startSimulator();
	cloud = await becomeGlobalCloud(simulator, port);
	const env = {
		...cloud.env,
		WEBHOOK_URL: cloud.publicUrl,
		N8N_EDITOR_BASE_URL: `http://127.0.0.1:${port}`,
	};
	n8n = await startN8n({ port, env });
	tenant = await Tenant.connect(n8n, { simulator });
	trust = { certificateUrlPrefixes: '' };
});
afterEach(() => tenant.clear());
afterAll(() => Promise.all([n8n.stop(), cloud.stop(), simulator.stop()]));

test("on Microsoft's host names over TLS, triggers receive and all three APIs answer", async () => {
	const workflows = [
		await tenant.publish(['invoice-ready'], trust),
		await tenant.publish(['invoice-ready'], { ...trust, includeDetails: true }),
	];
	expect(simulator.registration.webhookUrl).toContain(`${cloud.publicUrl}/webhook/`);
	const { eventId } = await simulator.emit('invoice-ready');
	expect(await n8n.events(workflows[0], 1)).toMatchObject([{ eventId }]);
	expect(await n8n.events(workflows[1], 1)).toMatchObject([
		{ resource: { totalCharges: 2076.63 } },
	]);

	const on = async (host) => ({ credentials: await n8n.connect(simulator, { host }) });
	expect(
		await tenant.rows(
			'invoiceLine.getBilled',
			{ invoiceId: 'G000000104', returnAll: true },
			await on('graph'),
		),
	).toHaveLength(60);
	expect(
		await tenant.rows('referral.getAll', { returnAll: true }, await on('referrals')),
	).toHaveLength(5);
	expect(cloud.reached.size).toBe(7);
});

test('a test on the private editor is told what helps, and is served once a trigger is published', async () => {
	const draft = await tenant.draft(['referral-created'], trust);
	await expect(n8n.start(draft)).rejects.toThrow(
		/editor's address unless N8N_WEBHOOK_URL is set.*publish any Partner Center trigger/,
	);

	await tenant.publish(['invoice-ready'], trust);
	await n8n.start(draft);
	expect(simulator.registration.webhookUrl).toContain(cloud.publicUrl);
	const { eventId } = await simulator.emit('referral-created');
	expect(await n8n.events(draft, 1)).toMatchObject([{ eventId }]);
	await until(
		'the test to leave',
		() => !simulator.registration.webhookEvents.includes('referral-created'),
	);
});

describe('Diagnose', () => {
	const diagnose = (options) => tenant.rows('registration.diagnose', { options });

	test('passes a healthy set-up, shows the chain, changes nothing and gives nothing away', async () => {
		const workflow = await tenant.publish(['test-created'], trust);
		const { registration } = simulator;
		const rows = await diagnose({
			trustedRoots: simulator.pki.root.pem,
			sendValidationEvent: true,
		});
		expect(rows.filter(({ ok }) => ok !== true)).toEqual([]);
		expect(rows.map(({ check }) => check)).toEqual(
			expect.arrayContaining([
				'Sign-in',
				'MFA',
				'Read Azure usage',
				'Registration',
				'Trigger 1',
				'Public address',
				'n8n reaches itself',
				'Validation event',
			]),
		);
		expect(rows.find(({ check }) => check === 'Signing certificate').finding).toMatch(
			/1\. .*CN=pcnotifications-dispatch\.microsoft\.com", issued by .*Simulated TLS CA 02.*\n2\. .*\n3\. .*Simulated Root/,
		);
		expect(simulator.registration).toBe(registration);
		const [{ id, name }] = simulator.data.customers;
		for (const secret of [
			webhookIdOf(workflow),
			APP.tenantId,
			id,
			name,
			'partner.example',
			'access-',
		])
			expect(JSON.stringify(rows)).not.toContain(secret);
	});

	test('shows a signer that would be refused, with its chain', async () => {
		expect((await diagnose({})).find(({ check }) => check === 'Signing certificate')).toMatchObject(
			{
				ok: false,
				finding: expect.stringMatching(/trusted root\.\n1\. .*pcnotifications/),
				cure: expect.stringContaining('Trusted Roots'),
			},
		);
	});
});
