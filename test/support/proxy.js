const { spawn } = require('node:child_process');
const { once } = require('node:events');
const path = require('node:path');

const { ROOT } = require('./install');
const { startN8n } = require('./n8n');
const { freePort } = require('./ports');
const { until } = require('./wait');

/** Runs `work` with an n8n whose public address is HAProxy, started from the shipped file. */
async function withProxiedN8n(work) {
	const [port, proxyPort] = [await freePort(), await freePort()];
	const publicUrl = `http://127.0.0.1:${proxyPort}`;
	const proxy = spawn('haproxy', ['-db', '-f', path.join(ROOT, 'proxy/haproxy.cfg')], {
		env: {
			PATH: `${process.env.PATH}:/usr/sbin`,
			PROXY_ADDRESS: `127.0.0.1:${proxyPort}`,
			N8N_ADDRESS: `127.0.0.1:${port}`,
		},
		stdio: 'inherit',
	});
	const stopProxy = () => proxy.kill();
	process.once('exit', stopProxy);
	await once(proxy, 'spawn');
	const n8n = await startN8n({ port, env: { WEBHOOK_URL: publicUrl } });
	try {
		await until(
			'the proxy',
			async () => (await fetch(`${publicUrl}/healthz`).catch(() => undefined))?.ok,
		);
		return await work(Object.assign(n8n, { publicUrl }));
	} finally {
		process.off('exit', stopProxy);
		stopProxy();
		await n8n.stop();
	}
}

module.exports = { withProxiedN8n };
