const { spawn } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { HOST, IS_OLDEST_HOST, hostEnvironment, npm, hostNode } = require('./install');
const { freePort } = require('./ports');
const { TARBALL } = require('./tarball');
const { until } = require('./wait');

const SWITCHED_OFF = [
	'DIAGNOSTICS',
	'VERSION_NOTIFICATIONS',
	'TEMPLATES',
	'DYNAMIC_BANNERS',
	'LICENSE_AUTO_RENEW',
	'VERIFIED_PACKAGES',
	'PERSONALIZATION',
	'HIRING_BANNER',
];

const LOOPBACK_ONLY = {
	N8N_LISTEN_ADDRESS: '127.0.0.1',
	N8N_HOST: '127.0.0.1',
	N8N_SECURE_COOKIE: 'false',
	...(!IS_OLDEST_HOST && { N8N_DISABLED_MODULES: 'mcp-registry,instance-ai' }),
	...Object.fromEntries(SWITCHED_OFF.map((feature) => [`N8N_${feature}_ENABLED`, 'false'])),
	// Whatever aims beyond loopback meets a closed port.
	...Object.fromEntries(
		['HTTP_PROXY', 'HTTPS_PROXY', 'http_proxy', 'https_proxy'].map((name) => [
			name,
			'http://127.0.0.1:9',
		]),
	),
	NO_PROXY: '127.0.0.1,localhost',
	no_proxy: '127.0.0.1,localhost',
};

function installPackages(folder, packages) {
	npm(
		['install', '--legacy-peer-deps', '--install-links', '--no-audit', '--no-fund', ...packages],
		{ cwd: path.join(folder, '.n8n/nodes') },
	);
}

/** It lies outside the checkout, so that the package finds `n8n-workflow` and `luxon` in the host only. */
function createUserFolder(packages = [TARBALL]) {
	const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'partner-center-n8n-'));
	const nodes = path.join(folder, '.n8n/nodes');
	fs.mkdirSync(nodes, { recursive: true });
	fs.writeFileSync(path.join(nodes, 'package.json'), '{ "private": true }');
	installPackages(folder, packages);
	return folder;
}

/** One process of the pinned n8n: `start`, `worker` or `webhook`. */
class N8nProcess {
	constructor({ folder, command = 'start', env = {}, nodeFlags = [], port }) {
		Object.assign(this, { folder, command, env: { ...env }, nodeFlags, port });
	}

	async start() {
		this.port ??= await freePort();
		this.url = `http://127.0.0.1:${this.port}`;
		this.logFile = path.join(this.folder, `${this.command}-${this.port}.log`);
		const log = fs.openSync(this.logFile, 'a');
		const env = {
			...hostEnvironment(),
			...LOOPBACK_ONLY,
			NODE_ENV: 'production',
			// Tests start n8n some twenty times.
			NODE_COMPILE_CACHE: path.join(HOST, 'node_modules/.compile-cache'),
			N8N_USER_FOLDER: this.folder,
			N8N_PORT: this.port,
			QUEUE_HEALTH_CHECK_ACTIVE: 'true',
			QUEUE_HEALTH_CHECK_PORT: this.port,
			N8N_WORKER_SERVER_ADDRESS: '127.0.0.1',
			N8N_RUNNERS_BROKER_PORT: await freePort(),
			GENERIC_TIMEZONE: 'UTC',
			// The default of 2.x. Without a pool, 1.123 mixes up transactions that run side by side.
			DB_SQLITE_POOL_SIZE: '3',
			...this.env,
		};
		const args = [...this.nodeFlags, path.join(HOST, 'node_modules/n8n/bin/n8n'), this.command];
		this.child = spawn(hostNode(), args, {
			env,
			stdio: ['ignore', log, log],
		});
		fs.closeSync(log);
		this.exited = once(this.child, 'exit');
		process.once('exit', (this.killAtExit = () => this.child.kill('SIGKILL')));
		await until(`n8n ${this.command}`, () => this.#isReady(), { timeout: 180_000, interval: 250 });
		return this;
	}

	async #isReady() {
		if (this.child.exitCode !== null) throw new Error(`n8n ${this.command} ended:\n${this.log}`);
		// A kept connection would be closed by n8n just as a busy test process uses it again.
		const closing = { headers: { connection: 'close' } };
		const reply = await fetch(`${this.url}/healthz/readiness`, closing).catch(() => undefined);
		if (!reply?.ok || !IS_OLDEST_HOST) return reply?.ok;
		// There, readiness only says that the database is.
		const settings = await fetch(`${this.url}/rest/settings`, closing);
		return (await settings.text()).startsWith('{"data"');
	}

	get log() {
		return fs.readFileSync(this.logFile, 'utf8');
	}

	async stop(signal = 'SIGTERM') {
		this.child?.kill(signal);
		await this.exited;
		if (this.killAtExit) process.off('exit', this.killAtExit);
	}

	async restart(env = {}) {
		await this.stop();
		Object.assign(this.env, env);
		await this.start();
	}
}

module.exports = { N8nProcess, createUserFolder, installPackages };
