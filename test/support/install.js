const { spawn, spawnSync } = require('node:child_process');
const { createHash } = require('node:crypto');
const fs = require('node:fs');
const path = require('node:path');

const ROOT = path.resolve(__dirname, '../..');
const IS_OLDEST_HOST = process.env.TEST_HOST === 'oldest';
const HOST = path.join(ROOT, IS_OLDEST_HOST ? 'test/oldestHost' : 'test/host');
const RUNTIME = path.join(ROOT, 'test/host/runtime');
const NEWEST_NODE = path.join(ROOT, 'test/newestNode');
const SCANNER = path.join(ROOT, 'test/scanner');

/** The folder of the one Node package that fits this machine. */
function runtimeFolder(project = RUNTIME) {
	const modules = path.join(project, 'node_modules');
	const name = fs.readdirSync(modules).find((entry) => entry.startsWith('node-'));
	if (!name) throw new Error(`${project} has no Node for ${process.platform} on ${process.arch}.`);
	return path.join(modules, name);
}

const hostNode = () => path.join(runtimeFolder(), 'bin/node');

function hostEnvironment() {
	return {
		...process.env,
		PATH: path.join(runtimeFolder(), 'bin') + path.delimiter + process.env.PATH,
	};
}

function npm(args, options) {
	const result = spawnSync('npm', args, {
		encoding: 'utf8',
		shell: process.platform === 'win32',
		...options,
	});
	if (result.status !== 0) {
		throw new Error(
			`"npm ${args.join(' ')}" failed in ${options.cwd}.\n${result.error ?? result.stderr ?? ''}`,
		);
	}
	return result.stdout;
}

/** Installs a folder's lock file, unless that very file was installed there before. */
function installOnce(folder, announcement, { env, afterwards } = {}) {
	const stampFile = path.join(folder, 'node_modules/.installed');
	const stamp = createHash('sha256')
		.update(fs.readFileSync(path.join(folder, 'package-lock.json')))
		.digest('hex');
	if (fs.existsSync(stampFile) && fs.readFileSync(stampFile, 'utf8') === stamp) return;
	console.log(announcement);
	// npm shows a spinner on a terminal only, and minutes of silence look like a hang.
	const ticker = spawn(process.execPath, [path.join(__dirname, 'ticker.js')], {
		stdio: ['pipe', 'inherit', 'inherit'],
	});
	try {
		npm(['ci', '--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error'], {
			cwd: folder,
			env,
			stdio: 'inherit',
		});
		afterwards?.();
	} finally {
		ticker.kill();
	}
	fs.writeFileSync(stampFile, stamp);
}

function buildSqlite() {
	console.log("Setting up n8n's SQLite driver (about a minute).");
	const env = { ...hostEnvironment(), npm_config_nodedir: runtimeFolder(), JOBS: 'max' };
	// Without a compiler, the driver's own script downloads a prebuilt one.
	if (spawnSync('c++', ['--version']).status === 0) env.npm_config_build_from_source = 'true';
	npm(['rebuild', 'sqlite3', '--loglevel=error'], { cwd: HOST, env, stdio: 'inherit' });
}

function installProject() {
	installOnce(ROOT, 'Installing the development tools (about a minute).');
}

function installHost() {
	installOnce(RUNTIME, 'Installing Node 24 for n8n into test/host/runtime.');
	const folder = path.relative(ROOT, HOST);
	installOnce(HOST, `Installing n8n into ${folder} (about four minutes and 3 GB, once).`, {
		env: hostEnvironment(),
		afterwards: buildSqlite,
	});
}

/** Gives the path of its binary. */
function installNewestNode() {
	installOnce(NEWEST_NODE, 'Installing Node 26 into test/newestNode.');
	return path.join(runtimeFolder(NEWEST_NODE), 'bin/node');
}

function installScanner() {
	installOnce(SCANNER, "Installing n8n's package scanner into test/scanner.");
}

module.exports = {
	HOST,
	IS_OLDEST_HOST,
	ROOT,
	hostEnvironment,
	hostNode,
	installHost,
	installNewestNode,
	installProject,
	installScanner,
	npm,
};
