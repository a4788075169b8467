// The entry of every npm command that needs more than a clone. It imports no package, as none may be there.
const { execFileSync, spawn } = require('node:child_process');

const [name, ...extra] = process.argv.slice(2);
if (name === 'oldest') process.env.TEST_HOST = 'oldest';
const {
	ROOT,
	installHost,
	installNewestNode,
	installProject,
	installScanner,
} = require('./support/install');

const ON_OLDEST_HOST =
	'e2e/(credential|trigger\\.|triggerSharing|operations|hostDifferences|testsNeverBuy|workbooks)|checks/(timedCheck|reports)';

const runJest = (projects, workers = 1) => [
	// Histories make much short-lived garbage.
	'--max-semi-space-size=64',
	'node_modules/jest/bin/jest.js',
	'--selectProjects',
	...projects,
	workers === 1 ? '--runInBand' : `--maxWorkers=${workers}`,
];

const COMMANDS = {
	demo: { needs: [installHost], run: ['test/demo.js'] },
	bench: { needs: [installHost], run: ['test/bench/index.js'] },
	pack: { needs: [installHost], run: ['-e', "require('./test/support/tarball').pack()"] },
	unit: { needs: [], run: runJest(['unit'], 2) },
	newestNode: { needs: [], node: installNewestNode, run: runJest(['unit'], 2) },
	mutate: { needs: [], run: ['test/mutation/index.js'] },
	test: { needs: [installHost], run: runJest(['unit', 'e2e'], 5) },
	checks: { needs: [installHost], run: runJest(['checks'], 6) },
	oldest: {
		needs: [installHost],
		run: [...runJest(['e2e', 'checks'], 3), ...(extra.length > 0 ? [] : [ON_OLDEST_HOST])],
	},
	settings: { needs: [installHost], run: runJest(['settings']) },
	queue: { needs: [installHost], run: runJest(['queue']) },
	editor: { needs: [installHost], run: runJest(['editor']) },
	package: { needs: [installHost, installScanner], run: runJest(['package']) },
};

const { needs, run, node = () => process.execPath } = COMMANDS[name];
for (const install of [installProject, ...needs]) install();

// The unit tests load the source, which needs this generated file.
if (!process.env.IS_PACKED)
	execFileSync(process.execPath, ['node_modules/gulp/bin/gulp.js', 'outputFields', '--silent'], {
		cwd: ROOT,
	});

const child = spawn(node(), [...run, ...extra], { cwd: ROOT, stdio: 'inherit' });
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => child.kill(signal));
child.on('exit', (code) => process.exit(code ?? 1));
