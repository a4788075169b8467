const { spawn } = require('node:child_process');
const { once } = require('node:events');
const path = require('node:path');

const { ROOT } = require('./install');
const { startN8n } = require('./n8n');
const { freePort } = require('./ports');
const { until } = require('./wait');

/** HAProxy, started from the shipped file. */
async function startProxy(env = {}) {
	const child = spawn('haproxy', ['-db', '-f', path.join(ROOT, 'proxy/haproxy.cfg')], {
		env: {
			PATH: `${process.env.PATH}:/usr/sbin`,
			...(process.getuid() !== 0 && { PROXY_STARTS_UNPRIVILEGED: '1' }),
			...env,
		},
		stdio: ['ignore', 'inherit', 'pipe'],
	});
	const kill = () => child.kill();
	function stop() {
		process.off('exit', kill);
		kill();
	}
	const proxy = { pid: child.pid, log: '', stop };
	child.stderr.on('data', (text) => (proxy.log += text));
	process.once('exit', kill);
	await once(child, 'spawn');
	return proxy;
}

const untilServed = (url) =>
	until('the proxy', async () => (await fetch(`${url}/healthz`).catch(() => undefined))?.ok);

/** Runs `work` with an n8n whose public address is the proxy. */
async function withProxiedN8n(work) {
	const [port, proxyPort] = [await freePort(), await freePort()];
	const publicUrl = `http://127.0.0.1:${proxyPort}`;
	const proxy = await startProxy({
		PROXY_ADDRESS: `127.0.0.1:${proxyPort}`,
		N8N_ADDRESS: `127.0.0.1:${port}`,
	});
	const n8n = await startN8n({ port, env: { WEBHOOK_URL: publicUrl } });
	try {
		await untilServed(publicUrl);
		return await work(Object.assign(n8n, { publicUrl }));
	} finally {
		proxy.stop();
		await n8n.stop();
	}
}

module.exports = { startProxy, untilServed, withProxiedN8n };
