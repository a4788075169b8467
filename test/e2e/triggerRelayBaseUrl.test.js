const { startN8n } = require('../support/n8n');
const { Tenant } = require('../support/tenant');
const { urlOf } = require('../support/workflows');

const PUBLIC_URL = 'http://127.0.0.1:9';
let n8n, tenant;

beforeAll(async () => {
	n8n = await startN8n({ env: { WEBHOOK_URL: PUBLIC_URL } });
	tenant = await Tenant.connect(n8n);
});

afterAll(() => Promise.all([n8n.stop(), tenant.simulator.stop()]));

test('an n8n that cannot reach itself says so, and Relay Base URL cures it', async () => {
	const { simulator } = tenant;
	const first = await tenant.publish(['invoice-ready']);
	expect(n8n.process.log).toMatch(/cannot reach itself at http:\/\/127\.0\.0\.1:9.*relayBaseUrl/);
	expect(await n8n.tryToPublish(await tenant.draft(['invoice-ready']))).toMatch(
		/cannot reach itself at its public URL.*relayBaseUrl/,
	);

	const second = await tenant.publish(['invoice-ready'], {
		relayBaseUrl: ` ${new URL(n8n.url).host}/webhook/ `,
	});
	const fromOutside = simulator.registration.webhookUrl.replace(PUBLIC_URL, n8n.url);
	expect((await tenant.deliver(fromOutside, simulator.createEvent('invoice-ready'))).status).toBe(
		200,
	);
	expect(
		[await n8n.events(first, 1), await n8n.events(second, 1)].map(({ length }) => length),
	).toEqual([1, 1]);

	// A lead that reaches nobody, not even its own route, still runs its own workflow once.
	const ledByFirst = urlOf(n8n, first) + new URL(fromOutside).search;
	const body = simulator.createEvent('invoice-ready');
	for (let attempt = 0; attempt < 2; attempt++)
		expect((await tenant.deliver(ledByFirst, body)).status).toBe(503);
	expect(await n8n.events(first, 2)).toHaveLength(2);
});
