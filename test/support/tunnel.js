const { Host } = require('../simulator/server');

const PASSED_ON = /^(x-|authorization$|content-type$)/;

/** A tunnel in front of n8n. Set `target` once n8n runs, and break it with `fail` or `isBlocked`. */
async function startTunnel() {
	const tunnel = new Host(async (request) => {
		if (tunnel.isBlocked.some((matches) => matches(request))) return { status: 502 };
		const headers = Object.entries(request.headers).filter(([name]) => PASSED_ON.test(name));
		const reply = await fetch(tunnel.target + request.line.split(' ')[1], {
			method: request.method,
			headers: [...headers, ['connection', 'close']],
			body: request.method === 'POST' ? request.body : undefined,
		}).catch(() => undefined);
		return reply ? { status: reply.status, body: await reply.text() } : { status: 502 };
	});
	tunnel.isBlocked = [];
	return await tunnel.start();
}

module.exports = { startTunnel };
