const { once } = require('node:events');
const net = require('node:net');

// Below the ports that a system hands out, of which any may be taken while n8n starts or restarts.
const FIRST_PORT = 20_000;
const LAST_PORT = 32_000;

async function tryToListen(port) {
	const server = net.createServer().listen(port, '127.0.0.1').unref();
	try {
		await once(server, 'listening');
		return server;
	} catch (error) {
		if (error.code !== 'EADDRINUSE') throw error;
	}
}

/** A port for a program that binds it later. Holding its neighbor keeps other test processes off it. */
async function freePort() {
	for (let port = FIRST_PORT; port < LAST_PORT; port += 2) {
		const trial = (await tryToListen(port + 1)) && (await tryToListen(port));
		if (!trial) continue;
		await new Promise((resolve) => trial.close(resolve));
		return port;
	}
	throw new Error(`No port from ${FIRST_PORT} to ${LAST_PORT} is free.`);
}

/** For a test of default ports, which must not meet a program that it has not started. */
async function requireFree(ports) {
	for (const port of ports) {
		const trial = await tryToListen(port);
		if (!trial) throw new Error(`This test needs the port ${port}. Stop what listens there.`);
		await new Promise((resolve) => trial.close(resolve));
	}
}

module.exports = { freePort, requireFree };
