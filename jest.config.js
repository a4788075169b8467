const project = (name, settings) => ({
	displayName: name,
	roots: [`<rootDir>/test/${name}`],
	testEnvironment: './test/support/jestEnvironment.js',
	transform: { '\\.ts$': 'ts-jest' },
	...settings,
});

const packed = { globalSetup: './test/support/packFirst.js' };

module.exports = {
	testTimeout: 180_000,
	maxConcurrency: 20,
	testSequencer: './test/support/sequencer.js',
	projects: [
		project('unit'),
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
