// The entry of every npm command that needs more than a clone. It imports no package, as none may be there.
const { spawn } = require('node:child_process');
const { ROOT, installHost, installProject, installScanner } = require('./support/install');

const runJest = (...projects) => [
	'node_modules/jest/bin/jest.js',
	'--selectProjects',
	...projects,
	'--runInBand',
];

const COMMANDS = {
	demo: { needs: [installHost], run: ['test/demo.js'] },
	bench: { needs: [installHost], run: ['test/bench/index.js'] },
	unit: { needs: [], run: runJest('unit') },
	test: { needs: [installHost], run: runJest('unit', 'e2e') },
	queue: { needs: [installHost], run: runJest('queue') },
	editor: { needs: [installHost], run: runJest('editor') },
	package: { needs: [installHost, installScanner], run: runJest('package') },
};

const [name, ...extra] = process.argv.slice(2);
const { needs, run } = COMMANDS[name];
for (const install of [installProject, ...needs]) install();

const child = spawn(process.execPath, [...run, ...extra], { cwd: ROOT, stdio: 'inherit' });
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => child.kill(signal));
child.on('exit', (code) => process.exit(code ?? 1));
