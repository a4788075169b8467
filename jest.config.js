const project = (name, settings) => ({
	displayName: name,
	roots: [`<rootDir>/test/${name}`],
	testEnvironment: './test/support/jestEnvironment.js',
	transform: { '\\.ts$': 'ts-jest' },
	...settings,
});

/** Reading a global is slow in jest's sandbox, so each module gets these as variables. */
const OFTEN_READ = [
	'Array',
	'Buffer',
	'Date',
	'JSON',
	'Map',
	'Math',
	'Number',
	'Object',
	'Promise',
	'Set',
	'String',
];

const packed = { globalSetup: './test/support/packFirst.js' };

module.exports = {
	testTimeout: 180_000,
	maxConcurrency: 20,
	testSequencer: './test/support/sequencer.js',
	projects: [
		project('unit', { sandboxInjectedGlobals: OFTEN_READ }),
		project('e2e', {
			globalSetup: './test/e2e/setUp.js',
			globalTeardown: './test/e2e/tearDown.js',
		}),
		project('checks', packed),
		project('settings', packed),
		project('queue', packed),
		project('editor', packed),
		project('package', packed),
	],
};
