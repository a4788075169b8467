const { once } = require('node:events');
const http = require('node:http');
const { buffer } = require('node:stream/consumers');

/**
 * Spreads requests over the webhook processes in turn. Like nginx, it tries the next one when a
 * connection is refused, and passes every other failure on.
 */
async function startBalancer(backends) {
	let turn = 0;
	const server = http.createServer(async (request, response) => {
		const body = await buffer(request);
		const forward = (triesLeft) => {
			const backend = backends[turn++ % backends.length];
			const options = { method: request.method, headers: request.headers, agent: false };
			http
				.request(backend.url + request.url, options, (reply) => {
					backend.served = (backend.served ?? 0) + 1;
					reply
						.on('error', () => response.destroy())
						.pipe(response.writeHead(reply.statusCode, reply.headers));
				})
				.on('error', ({ code }) =>
					code === 'ECONNREFUSED' && triesLeft > 0 ? forward(triesLeft - 1) : response.destroy(),
				)
				.end(body);
		};
		forward(backends.length);
	});
	await once(server.listen(0, '127.0.0.1'), 'listening');
	return {
		url: `http://127.0.0.1:${server.address().port}`,
		stop: () => server.close().closeAllConnections(),
	};
}

module.exports = { startBalancer };
