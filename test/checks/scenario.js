const { EVERY_MINUTE, nextCheck } = require('../support/checks');
const { Tenant } = require('../support/tenant');
const { until } = require('../support/wait');

const TIME_LIMIT = 720_000;

/** All triggers of one n8n check at the same second, so any one shows when that has just passed. */
async function afterACheck(n8n) {
	const tenant = await Tenant.connect(n8n);
	await nextCheck(n8n, await tenant.publish(['invoice-ready'], EVERY_MINUTE));
	await tenant.clear();
	await tenant.simulator.stop();
}

/**
 * A check comes once a minute, so scenarios wait side by side, each with a tenant of its own. They begin just
 * after one, which would otherwise fall between two of their first steps now and then.
 */
function scenariosIn(n8nOf) {
	let start;
	return (name, run, options) =>
		test.concurrent(
			name,
			async () => {
				const tenant = await Tenant.connect(n8nOf(), options);
				await (start ??= afterACheck(n8nOf()));
				await run(tenant, tenant.simulator).finally(() => tenant.simulator.stop());
			},
			TIME_LIMIT,
		);
}

async function expectToReceive(n8n, simulator, workflows) {
	const { eventId, delivered } = await simulator.emit('invoice-ready');
	expect(delivered).toBe(true);
	for (const workflow of workflows) {
		await until('the event', async () =>
			(await n8n.events(workflow)).some((event) => event.eventId === eventId),
		);
	}
}

/** The grace for a trigger that has left is a minute by the clock, and nothing shows its end. */
function graceToEnd() {
	const end = Date.now() + 61_000;
	return until('the grace to end', () => Date.now() > end, { timeout: 70_000 });
}

module.exports = { TIME_LIMIT, expectToReceive, graceToEnd, scenariosIn };
