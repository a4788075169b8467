const { once } = require('node:events');
const http = require('node:http');
const { buffer } = require('node:stream/consumers');

/** A starting n8n answers 200 to a delivery and drops it, so a balancer must ask this first. */
async function isReady({ url }) {
	const reply = await fetch(`${url}/healthz/readiness`, { method: 'HEAD' }).catch(() => undefined);
	return reply?.ok;
}

/** Spreads requests over the webhook processes that are ready, and passes every failure on. */
async function startBalancer(backends) {
	let turn = 0;
	const server = http.createServer(async (request, response) => {
		const body = await buffer(request);
		const [first, second] = [turn, ++turn].map((index) => backends[index % backends.length]);
		const backend = (await isReady(first)) ? first : (await isReady(second)) && second;
		if (!backend) return void response.writeHead(503).end();
		const options = { method: request.method, headers: request.headers, agent: false };
		http
			.request(backend.url + request.url, options, (reply) => {
				backend.served = (backend.served ?? 0) + 1;
				reply
					.on('error', () => response.destroy())
					.pipe(response.writeHead(reply.statusCode, reply.headers));
			})
			.on('error', () => response.destroy())
			.end(body);
	});
	await once(server.listen(0, '127.0.0.1'), 'listening');
	return {
		url: `http://127.0.0.1:${server.address().port}`,
		stop: () => server.close().closeAllConnections(),
	};
}

module.exports = { startBalancer };
