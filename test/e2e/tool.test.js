const { randomUUID } = require('node:crypto');
const { ACTION, action, node } = require('../support/workflows');
const { useTenant } = require('./useTenant');

let tenant, n8n, simulator;
useTenant((connected) => ({ n8n, simulator } = tenant = connected));

// n8n's MCP server calls a tool as an agent does, and needs no language model.
test('an AI agent can call the node as a tool', async () => {
	const path = randomUUID();
	const parameters = {
		customerId: "={{ $fromAI('customer', 'The ID of the customer', 'string') }}",
		limit: 1,
	};
	const workflow = await n8n.publish({
		name: 'Tools',
		nodes: [
			node(
				'Server',
				'@n8n/n8n-nodes-langchain.mcpTrigger',
				{ path },
				{ typeVersion: 2, webhookId: path, position: [0, 0] },
			),
			action('usageRecord.getBySubscription', parameters, {
				name: 'usage',
				type: `${ACTION}Tool`,
				credentials: tenant.credentials,
				position: [0, 200],
			}),
		],
		connections: { usage: { ai_tool: [[{ node: 'Server', type: 'ai_tool', index: 0 }]] } },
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
	const { content } = await call('tools/call', {
		name: 'usage',
		arguments: { customer: simulator.data.customers[0].id },
	});
	await n8n.unpublish(workflow);
	expect(JSON.parse(content[0].text)).toMatchObject([
		{ customerName: 'Contoso', currencyCode: 'GBP' },
	]);
});
