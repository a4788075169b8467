const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { pathToFileURL } = require('node:url');
const { CREDENTIAL_TYPES } = require('../support/editorApi');
const { HOST, ROOT, hostNode } = require('../support/install');
const { startN8n } = require('../support/n8n');
const { createUserFolder } = require('../support/n8nProcess');
const { PACKAGE_NAME, TARBALL } = require('../support/tarball');
const { Tenant } = require('../support/tenant');

const scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'partner-center-package-'));
const unpacked = path.join(scratch, 'package');
const filesIn = (folder) =>
	fs
		.readdirSync(folder, { recursive: true })
		.filter((file) => fs.statSync(path.join(folder, file)).isFile())
		.sort();

function runOnHostNode(script, args, env) {
	return JSON.parse(
		execFileSync(hostNode(), [path.join(__dirname, script), ...args], {
			encoding: 'utf8',
			// With jest's NODE_ENV, n8n's lint rules take every file for one of their own fixtures.
			env: { ...process.env, NODE_ENV: 'production', ...env },
		}),
	);
}

/** A repository of the working tree as it is now, committed or not. */
function gitUrl() {
	const repository = path.join(scratch, 'repository');
	const git = (cwd, ...args) => execFileSync('git', args, { cwd, encoding: 'utf8' });
	for (const file of git(
		ROOT,
		'ls-files',
		'-z',
		'--cached',
		'--others',
		'--exclude-standard',
	).split('\0')) {
		if (file && fs.existsSync(path.join(ROOT, file)))
			fs.cpSync(path.join(ROOT, file), path.join(repository, file));
	}
	git(repository, 'init', '--quiet', '--initial-branch=main');
	git(repository, 'add', '.');
	git(
		repository,
		'-c',
		'user.name=Test',
		'-c',
		'user.email=test@example.com',
		'commit',
		'--quiet',
		'-m',
		'Snapshot',
	);
	return `git+${pathToFileURL(repository)}`;
}

/** Does to a home folder what the manual's steps do to the container's. */
function installAsInDocker() {
	const home = fs.mkdtempSync(path.join(os.tmpdir(), 'partner-center-n8n-'));
	const steps = fs.readFileSync(path.join(ROOT, 'docs/install.md'), 'utf8');
	const [, copiedTo] = /^docker cp \S+ n8n:\/home\/node\/(\S+)$/m.exec(steps);
	const [, command] = /^docker exec -u node n8n sh -c '(.*)'$/m.exec(steps);
	fs.cpSync(TARBALL, path.join(home, copiedTo));
	execFileSync('sh', ['-c', command], {
		cwd: home,
		env: { ...process.env, HOME: home, npm_config_offline: 'true' },
	});
	return home;
}

beforeAll(() => void execFileSync('tar', ['-xzf', TARBALL, '-C', scratch]));
afterAll(() => fs.rmSync(scratch, { recursive: true }));

test('the tarball holds the build and its papers, and no tests or screenshots', () => {
	const isBuild = (file) => /^dist\/(credentials|nodes|icons)\/.*\.(js|json|svg)$/.test(file);
	expect(filesIn(unpacked).filter((file) => !isBuild(file))).toEqual([
		'LICENSE',
		'README.md',
		'index.js',
		'package.json',
	]);
});

test("n8n-core's loader finds both nodes and the four credentials", () => {
	expect(
		runOnHostNode('loadWithCore.js', [unpacked], { NODE_PATH: path.join(HOST, 'node_modules') }),
	).toEqual({
		nodes: ['microsoftPartnerCenter', 'microsoftPartnerCenterTrigger'],
		credentials: Object.values(CREDENTIAL_TYPES),
	});
});

describe("n8n's scanner", () => {
	test('passes the source', () => {
		expect(runOnHostNode('scan.mjs', ['source', ROOT])).toEqual({ passed: true });
	});

	test('passes the tarball, and would not with a forbidden import in it', () => {
		expect(runOnHostNode('scan.mjs', ['tarball', unpacked])).toEqual({ passed: true });
		const spoiled = path.join(scratch, 'spoiled');
		fs.cpSync(unpacked, spoiled, { recursive: true });
		fs.appendFileSync(path.join(spoiled, 'index.js'), "require('node:fs');");
		expect(runOnHostNode('scan.mjs', ['tarball', spoiled]).findings).toContain(
			'no-restricted-imports',
		);
	});
});

test.each([
	['the tarball, by the steps for Docker,', installAsInDocker],
	['a git URL', () => createUserFolder([gitUrl()])],
])(
	'installed from %s outside the checkout, it loads in n8n and receives an event',
	async (_, install) => {
		const folder = install();
		const modules = path.join(folder, '.n8n/nodes/node_modules');
		expect(fs.readdirSync(modules).filter((name) => !name.startsWith('.'))).toEqual([PACKAGE_NAME]);
		expect(filesIn(path.join(modules, PACKAGE_NAME))).toEqual(filesIn(unpacked));

		const n8n = await startN8n({ folder });
		const tenant = await Tenant.connect(n8n);
		try {
			const workflow = await tenant.publish(['invoice-ready']);
			const { eventId } = await tenant.simulator.emit('invoice-ready');
			expect(await n8n.events(workflow, 1)).toMatchObject([{ eventId, invoiceId: 'G000000104' }]);
		} finally {
			await Promise.all([n8n.stop(), tenant.simulator.stop()]);
		}
	},
	600_000,
);
