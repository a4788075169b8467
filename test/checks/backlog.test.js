const { CATCH_UP, happen } = require('../support/checks');
const { startN8n } = require('../support/n8n');
const { emittedEventIds, sql } = require('../support/sqlite');
const { Tenant } = require('../support/tenant');
const { inParallel, until } = require('../support/wait');

// Each has two keys, so together they overflow the repeat filter's store.
const EVENT_COUNT = 3000;

let n8n, tenant;
beforeAll(async () => {
	// Without an expression isolate for each execution, this takes a third of the time.
	n8n = await startN8n({ env: { N8N_EXPRESSION_ENGINE: 'legacy' } });
	tenant = await Tenant.connect(n8n);
});
afterAll(() => Promise.all([n8n.stop(), tenant.simulator.stop()]));

function finished(count) {
	const statement = "select count(*) as total from execution_entity where status = 'success'";
	return until(`${count} executions`, () => sql(n8n.process.folder, statement)[0].total >= count, {
		timeout: 900_000,
		interval: 3000,
	});
}

test('3,000 recovered events, followed by their webhooks, repeat none', async () => {
	const { simulator } = tenant;
	const workflow = await tenant.publish(['subscription-updated'], CATCH_UP);
	const bodies = Array.from({ length: EVENT_COUNT }, () =>
		happen(simulator, 'subscription-updated'),
	);
	await finished(EVENT_COUNT);
	const sent = await inParallel(bodies, 4, (body) => simulator.dispatcher.deliver(body));
	expect(sent.filter(({ delivered }) => !delivered)).toEqual([]);
	await finished(2 * EVENT_COUNT);
	const emitted = emittedEventIds(n8n.process.folder, workflow);
	expect([emitted.length, new Set(emitted).size]).toEqual([EVENT_COUNT, EVENT_COUNT]);
}, 1_500_000);
