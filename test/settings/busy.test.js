const { burst, publishForBurst } = require('../support/burst');
const { startN8n } = require('../support/n8n');
const { sortedIds } = require('../support/stream');
const { Tenant } = require('../support/tenant');
const { chain, node, trigger } = require('../support/workflows');

let n8n, tenant;
async function start(env) {
	n8n = await startN8n({ env });
	tenant = await Tenant.connect(n8n);
}
afterEach(() => Promise.all([n8n.stop(), tenant.simulator.stop()]));

test('a burst of 200 events for three workflows loses and repeats none', async () => {
	await start();
	expect(await burst(tenant, await publishForBurst(tenant), 200)).toMatchObject({
		'given up': 0,
		lost: 0,
		repeated: 0,
	});
}, 600_000);

test('with one execution at a time and slow workflows, each runs once and n8n is not called unreachable', async () => {
	await start({ N8N_CONCURRENCY_PRODUCTION_LIMIT: '1' });
	const { simulator, credentials } = tenant;
	const workflows = [];
	for (const amount of [0, 12, 12]) {
		const wait = node(
			'Slow',
			'n8n-nodes-base.wait',
			{ amount, unit: 'seconds' },
			{ typeVersion: 1.1 },
		);
		workflows.push(
			await n8n.publish(chain([trigger(simulator, ['invoice-ready'], { credentials }), wait])),
		);
	}
	const sent = await Promise.all([1, 2].map(() => simulator.emit('invoice-ready')));
	expect(sent.map(({ delivered }) => delivered)).toEqual([true, true]);
	for (const workflow of workflows)
		expect(sortedIds(await n8n.events(workflow, 2))).toEqual(sortedIds(sent));
	expect(n8n.process.log).not.toContain('Relay Base URL');
});
