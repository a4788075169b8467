const http = require('node:http');
const { once } = require('node:events');
const { buffer } = require('node:stream/consumers');
const { setTimeout: delay } = require('node:timers/promises');

/** A reply is `{ status, headers, json | body, statusText }`, or a function that takes the socket over. */
function write(response, reply) {
	if (typeof reply === 'function') return reply(response);
	const { status = 200, statusText, headers = {}, json, byteOrderMark, body } = reply;
	const type = json === undefined ? {} : { 'content-type': 'application/json; charset=utf-8' };
	response.writeHead(status, statusText, { ...type, ...headers });
	response.end(json === undefined ? body : (byteOrderMark ? '\ufeff' : '') + JSON.stringify(json));
}

/** One loopback host that records its requests, and can be made slow or faulty. */
class Host {
	requests = [];
	/** Milliseconds before a reply, by request. */
	latency = () => 0;
	#faults = [];

	constructor(handle) {
		this.server = http.createServer((request, response) => {
			this.#serve(request, response, handle).catch((error) => {
				console.error(error);
				response.destroy();
			});
		});
	}

	async start() {
		await once(this.server.listen(0, '127.0.0.1'), 'listening');
		this.port = this.server.address().port;
		this.url = `http://127.0.0.1:${this.port}`;
		return this;
	}

	async stop() {
		this.server.close();
		this.server.closeAllConnections();
		await once(this.server, 'close');
	}

	/** Answers requests whose "METHOD /path?query" matches with `reply`. Returns the undo. */
	fail(pattern, reply, times = Infinity) {
		const fault = { pattern, reply, times };
		this.#faults.push(fault);
		return () => (fault.times = 0);
	}

	heal() {
		this.#faults = [];
		this.latency = () => 0;
	}

	seen(pattern) {
		return this.requests.filter(({ line }) => pattern.test(line));
	}

	async #serve(incoming, response, handle) {
		const url = new URL(this.url + incoming.url);
		const body = await buffer(incoming).catch(() => Buffer.alloc(0));
		const { method, headers } = incoming;
		const request = { line: `${method} ${incoming.url}`, method, headers, body, at: Date.now() };
		Object.assign(request, { path: url.pathname, query: Object.fromEntries(url.searchParams) });
		this.requests.push(request);

		const fault = this.#faults.find(
			({ pattern, times }) => times > 0 && pattern.test(request.line),
		);
		if (fault) fault.times--;
		// Half of the time passes on the way in, so that slow changes can overtake one another.
		const latency = this.latency(request);
		if (latency) await delay(latency / 2);
		const reply = fault ? fault.reply : await handle(request);
		request.status = reply.status ?? 200;
		if (latency) await delay(latency / 2);
		write(response, reply);
	}
}

/** Routes are `[pattern, handler, traits]`, where the pattern is "GET /path/:name". */
function findRoute(routes, { method, path }) {
	for (const [pattern, handler, traits = {}] of routes) {
		const source = pattern.replace(/\./g, '\\.').replace(/:(\w+)/g, '(?<$1>[^/]+)');
		const match = new RegExp(`^${source}$`, 'i').exec(`${method} ${path}`);
		if (match) return { handler, traits, params: { ...match.groups } };
	}
	return undefined;
}

const hangUp = (response) => response.destroy();

module.exports = { Host, findRoute, hangUp };
