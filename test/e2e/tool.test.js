const { randomUUID } = require('node:crypto');
const { mcpClient } = require('../support/mcp');
const { ACTION, action, node } = require('../support/workflows');
const { useTenant } = require('./useTenant');

let tenant, n8n, simulator;
useTenant((connected) => ({ n8n, simulator } = tenant = connected));

// n8n's MCP server calls a tool as an agent does, and needs no language model.
async function callAsTool(name, parameters, input, settings) {
	const path = randomUUID();
	const workflow = await n8n.publish({
		name: 'Tools',
		nodes: [
			node(
				'Server',
				'@n8n/n8n-nodes-langchain.mcpTrigger',
				{ path },
				{ typeVersion: 2, webhookId: path, position: [0, 0] },
			),
			action(name, parameters, {
				name: 'tool',
				type: `${ACTION}Tool`,
				credentials: tenant.credentials,
				position: [0, 200],
				...settings,
			}),
		],
		connections: { tool: { ai_tool: [[{ node: 'Server', type: 'ai_tool', index: 0 }]] } },
	});

	const client = await mcpClient(`${n8n.url}/mcp/${path}`);
	const { content } = await client('tools/call', { name: 'tool', arguments: input });
	await n8n.unpublish(workflow);
	return content[0].text;
}

test('an AI agent can call the node as a tool', async () => {
	const parameters = {
		customerId: "={{ $fromAI('customer', 'The ID of the customer', 'string') }}",
		limit: 1,
	};
	const customer = simulator.data.customers[0].id;
	expect(
		JSON.parse(await callAsTool('usageRecord.getBySubscription', parameters, { customer })),
	).toMatchObject([{ customerName: 'Contoso', currencyCode: 'GBP' }]);
});

test('as a tool, Change Quantity obeys the cap, which the agent cannot raise', async () => {
	const [{ id: customerId, licenses }] = simulator.data.customers;
	const parameters = {
		customerId,
		subscriptionId: licenses.id,
		change: 'add',
		quantity: "={{ $fromAI('seats', 'How many', 'number') }}",
	};
	const add = (input, changes) =>
		callAsTool('subscription.changeQuantity', { ...parameters, ...changes }, input);
	expect(await add({ seats: 11, maxIncrease: 99 })).toContain("'Max Increase' allows 10");
	const capFromAgent = { maxIncrease: "={{ $fromAI('cap', 'The cap', 'number') }}" };
	expect(await add({ seats: 11, cap: 99 }, capFromAgent)).toContain('left to the AI agent');
	expect(simulator.api.seen(/^PATCH/)).toHaveLength(0);
	expect(JSON.parse(await add({ seats: 10 }))).toMatchObject([{ applied: true, after: 22 }]);
});

test('as a tool with Retry On Fail, a change that shows late is bought once', async () => {
	const [, { id: customerId, licenses }] = simulator.data.customers;
	simulator.writeQuirks = ['showsLate', 'showsLate', 'showsLate'];
	const parameters = { customerId, subscriptionId: licenses.id, change: 'add', quantity: 10 };
	const retrying = { retryOnFail: true, maxTries: 3, waitBetweenTries: 0 };
	const answer = await callAsTool('subscription.changeQuantity', parameters, {}, retrying);
	expect(JSON.parse(answer)).toMatchObject([{ applied: true, before: 12, after: 22 }]);
	expect(simulator.api.seen(/^PATCH/).map(({ body }) => JSON.parse(body).quantity)).toEqual([22]);
});
