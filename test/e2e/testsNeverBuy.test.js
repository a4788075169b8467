const { randomUUID } = require('node:crypto');
const { IS_OLDEST_HOST } = require('../support/install');
const { action, chain, manual, node } = require('../support/workflows');
const { useTenant } = require('./useTenant');

let tenant, n8n, simulator;
useTenant((connected) => ({ n8n, simulator } = tenant = connected));

const writes = () => simulator.api.seen(/^PATCH/);

function addSeat() {
	const [{ id: customerId, licenses }] = simulator.data.customers;
	const parameters = { customerId, subscriptionId: licenses.id, change: 'add', quantity: 1 };
	return action('subscription.changeQuantity', parameters, { credentials: tenant.credentials });
}

/** A node that fails in its first `times` runs. */
function failing(times) {
	simulator.api.fail(/^GET \/v1\/customers\?/, { status: 400 }, times);
	return action(
		'customer.getAll',
		{ limit: 1 },
		{ name: 'Earlier', credentials: tenant.credentials },
	);
}

async function calling(nodes) {
	const start = node('Called', 'n8n-nodes-base.executeWorkflowTrigger');
	const called = await n8n.create(chain([start, ...nodes]));
	if (!IS_OLDEST_HOST) await n8n.publish(called);
	return node('Action', 'n8n-nodes-base.executeWorkflow', { workflowId: called.id });
}

async function inProduction(nodes) {
	const path = randomUUID();
	const start = node(
		'Hook',
		'n8n-nodes-base.webhook',
		{ path },
		{ typeVersion: 2, webhookId: path },
	);
	const workflow = await n8n.publish(chain([start, ...nodes]));
	await fetch(`${n8n.url}/webhook/${path}`, { headers: { connection: 'close' } });
	return (await n8n.executions(workflow, 1))[0];
}

const inEditor = (nodes) => n8n.run(manual(nodes));

describe.each([
	['a test in the editor only previews', inEditor, false],
	['a published workflow buys', inProduction, true],
])('%s', (_, run, applied) => {
	function expectOutcome(execution) {
		expect(execution.rows('Action')).toMatchObject([{ applied, isPreview: !applied }]);
		expect(writes()).toHaveLength(applied ? 1 : 0);
	}

	test('when it is retried from the list, and retried again', async () => {
		const retried = await n8n.retry(await run([failing(2), addSeat()]));
		expect(retried.status).toBe('error');
		expectOutcome(await n8n.retry(retried));
	});

	test('in a sub-workflow, also after a retry', async () => {
		expectOutcome(await n8n.retry(await run([failing(1), await calling([addSeat()])])));
	});

	// An older host does not say what began it, and the parameter's description says so.
	(IS_OLDEST_HOST ? test.skip : test)("in a sub-workflow's sub-workflow", async () => {
		expectOutcome(await run([await calling([await calling([addSeat()])])]));
	});
});
