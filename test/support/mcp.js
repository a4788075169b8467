/** Opens a session with an MCP server, and gives a function that calls one of its methods. */
async function mcpClient(url, ownHeaders) {
	const headers = {
		'content-type': 'application/json',
		accept: 'application/json, text/event-stream',
		...ownHeaders,
	};
	async function call(method, params) {
		const body = JSON.stringify({ jsonrpc: '2.0', id: method, method, params });
		const reply = await fetch(url, { method: 'POST', headers, body });
		if (!reply.ok) throw new Error(`HTTP ${reply.status}`);
		headers['mcp-session-id'] ??= reply.headers.get('mcp-session-id');
		return JSON.parse(/^data: (.*)$/m.exec(await reply.text())[1]).result;
	}
	await call('initialize', {
		protocolVersion: '2025-03-26',
		capabilities: {},
		clientInfo: { name: 'test', version: '1' },
	});
	return call;
}

module.exports = { mcpClient };
