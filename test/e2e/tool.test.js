const { randomUUID } = require('node:crypto');
const { ACTION, action, node } = require('../support/workflows');
const { useTenant } = require('./useTenant');

let tenant, n8n, simulator;
useTenant((connected) => ({ n8n, simulator } = tenant = connected));

// n8n's MCP server calls a tool as an agent does, and needs no language model.
async function callAsTool(name, parameters, input) {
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
			}),
		],
		connections: { tool: { ai_tool: [[{ node: 'Server', type: 'ai_tool', index: 0 }]] } },
	});

	const headers = {
		'content-type': 'application/json',
		accept: 'application/json, text/event-stream',
	};
	async function call(method, params) {
		const body = JSON.stringify({ jsonrpc: '2.0', id: method, method, params });
		const reply = await fetch(`${n8n.url}/mcp/${path}`, { method: 'POST', headers, body });
		headers['mcp-session-id'] ??= reply.headers.get('mcp-session-id');
		return JSON.parse(/^data: (.*)$/m.exec(await reply.text())[1]).result;
	}
	await call('initialize', {
		protocolVersion: '2025-03-26',
		capabilities: {},
		clientInfo: { name: 'test', version: '1' },
	});
	const { content } = await call('tools/call', { name: 'tool', arguments: input });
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
	const [{ id: customerId, licences }] = simulator.data.customers;
	const parameters = {
		customerId,
		subscriptionId: licences.id,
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
