const { execFileSync, spawn, spawnSync } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { freePort } = require('../support/ports');
const { until } = require('../support/wait');

const DEBIAN_POSTGRES = '/usr/lib/postgresql';

function findProgram(name) {
	const versions = fs.existsSync(DEBIAN_POSTGRES) ? fs.readdirSync(DEBIAN_POSTGRES) : [];
	const folders = [
		...versions.map((version) => path.join(DEBIAN_POSTGRES, version, 'bin')),
		...process.env.PATH.split(path.delimiter),
	];
	const program = folders
		.map((folder) => path.join(folder, name))
		.find((file) => fs.existsSync(file));
	if (!program)
		throw new Error(`${name} is missing. On Debian: apt-get install postgresql redis-server`);
	return program;
}

/** PostgreSQL refuses to run as root. */
function unprivileged() {
	if (process.getuid() !== 0) return {};
	const idOf = (flag) => Number(execFileSync('id', [flag, 'nobody']));
	return { uid: idOf('-u'), gid: idOf('-g') };
}

function stopperOf(child, folder) {
	const exited = once(child, 'exit');
	return async () => {
		child.kill('SIGINT');
		await exited;
		fs.rmSync(folder, { recursive: true, force: true });
	};
}

async function startPostgres() {
	const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'partner-center-postgres-'));
	const options = { ...unprivileged(), cwd: folder, stdio: 'ignore' };
	if (options.uid) fs.chownSync(folder, options.uid, options.gid);
	execFileSync(
		findProgram('initdb'),
		['-D', folder, '-U', 'n8n', '-A', 'trust', '-E', 'UTF8', '--no-locale'],
		options,
	);
	const port = String(await freePort());
	const child = spawn(
		findProgram('postgres'),
		['-D', folder, '-h', '127.0.0.1', '-p', port, '-k', '', '-F'],
		options,
	);
	const connection = ['-h', '127.0.0.1', '-p', port, '-U', 'n8n', '-d', 'postgres'];
	await until('PostgreSQL', () => spawnSync(findProgram('pg_isready'), connection).status === 0);
	const query = (sql) =>
		execFileSync(findProgram('psql'), [...connection, '-Atc', sql], {
			encoding: 'utf8',
			maxBuffer: 2 ** 28,
		})
			.split('\n')
			.filter(Boolean);
	const env = {
		DB_TYPE: 'postgresdb',
		DB_POSTGRESDB_HOST: '127.0.0.1',
		DB_POSTGRESDB_PORT: port,
		DB_POSTGRESDB_USER: 'n8n',
		DB_POSTGRESDB_DATABASE: 'postgres',
	};
	return { env, query, stop: stopperOf(child, folder) };
}

async function startRedis() {
	const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'partner-center-redis-'));
	const port = String(await freePort());
	const child = spawn(
		findProgram('redis-server'),
		['--bind', '127.0.0.1', '--port', port, '--save', ''],
		{ cwd: folder, stdio: 'ignore' },
	);
	const ask = (...command) =>
		spawnSync(findProgram('redis-cli'), ['-h', '127.0.0.1', '-p', port, ...command], {
			encoding: 'utf8',
		});
	await until('Redis', () => ask('ping').status === 0);
	// One script reads both lists, so that a job cannot slip from one to the other unseen.
	const countJobs = "return redis.call('llen', KEYS[1]) + redis.call('llen', KEYS[2])";
	return {
		env: { QUEUE_BULL_REDIS_HOST: '127.0.0.1', QUEUE_BULL_REDIS_PORT: port },
		openJobs: () =>
			Number.parseInt(ask('eval', countJobs, '2', 'bull:jobs:wait', 'bull:jobs:active').stdout),
		stop: stopperOf(child, folder),
	};
}

module.exports = { startPostgres, startRedis };
