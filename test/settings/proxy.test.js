const fs = require('node:fs');
const { startN8n } = require('../support/n8n');
const { requireFree } = require('../support/ports');
const { startProxy, untilServed } = require('../support/proxy');
const { Tenant } = require('../support/tenant');
const { until } = require('../support/wait');

const PUBLIC_URL = 'http://127.0.0.1:8678';

let proxy, n8n, tenant;
afterAll(() => Promise.all([proxy?.stop(), n8n?.stop(), tenant?.simulator.stop()]));

test("the shipped proxy file runs beside n8n's default ports, without root, and logs what it refuses", async () => {
	await requireFree([5678, 5679, 8678]);
	proxy = await startProxy();
	const defaults = { N8N_PORT: undefined, N8N_RUNNERS_BROKER_PORT: undefined };
	n8n = await startN8n({ port: 5678, env: { ...defaults, WEBHOOK_URL: PUBLIC_URL } });
	await untilServed(PUBLIC_URL);
	expect(n8n.process.log).toMatch(/Task Broker ready on 127\.0\.0\.1, port 5679/);
	expect(fs.readFileSync(`/proc/${proxy.pid}/status`, 'utf8')).toMatch(/^Uid:(\t[1-9]\d*){4}$/m);

	tenant = await Tenant.connect(n8n);
	const workflow = await tenant.publish(['invoice-ready']);
	const { webhookUrl } = tenant.simulator.registration;
	const { eventId } = await tenant.simulator.emit('invoice-ready');
	expect([webhookUrl, await n8n.events(workflow, 1), proxy.log]).toMatchObject([
		expect.stringContaining(PUBLIC_URL),
		[{ eventId }],
		expect.not.stringContaining('deliveries'),
	]);

	await n8n.process.stop();
	const secret = new URL(webhookUrl);
	secret.searchParams.set('code', 'secret');
	expect((await fetch(secret, { method: 'POST' })).status).toBe(503);
	await until('the line in the log', () => proxy.log.includes('POST to deliveries: status 503'));
	expect(proxy.log).not.toMatch(RegExp(`secret|${workflow.nodes[0].webhookId}`));
});
