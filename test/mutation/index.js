// Plants faults in the code that decides money or trust, one folder at a time, and counts those that the unit tests catch.
const fs = require('node:fs');

const LEAST_SCORE = 90;
const OUTPUT = 'test/.output/mutation';

/** Each folder, and the unit tests that are about it. */
const TESTS = {
	writes: ['writes/*'],
	subscriptions: ['subscriptions', 'subscriptions/*', 'writes/*'],
	buying: ['buying/*', 'writes/*'],
	billing: ['billing', 'billing/*', 'invoiceCheck', 'owners', 'totals', 'trend'],
	prices: ['prices', 'prices/*', 'untidyInput'],
	signature: ['verify', 'signature/*'],
};

async function mutate(folder) {
	const { Stryker } = await import('@stryker-mutator/core');
	const mutants = await new Stryker({
		mutate: [`nodes/MicrosoftPartnerCenter/${folder}/**/*.ts`],
		testRunner: 'mocha',
		mochaOptions: {
			require: ['test/mutation/jestGlobals.js'],
			spec: TESTS[folder]
				.map((name) => `test/unit/${name}.test.js`)
				.filter((pattern) => fs.existsSync(pattern.replace('*.test.js', ''))),
		},
		buildCommand: 'tsc --noCheck',
		ignorePatterns: [
			'/dist',
			'/docs',
			'/test/*',
			'!/test/unit',
			'!/test/simulator',
			'!/test/support',
			'!/test/mutation',
		],
		tempDirName: `${OUTPUT}/sandbox`,
		reporters: ['html', 'json'],
		htmlReporter: { fileName: `${OUTPUT}/${folder}.html` },
		jsonReporter: { fileName: `${OUTPUT}/${folder}.json` },
		concurrency: 2,
		timeoutMS: 3000,
		logLevel: 'warn',
	}).runMutationTest();
	const count = (...statuses) => mutants.filter(({ status }) => statuses.includes(status)).length;
	const [caught, missed] = [count('Killed', 'Timeout'), count('Survived', 'NoCoverage')];
	const score = (100 * caught) / (caught + missed);
	console.log(
		`${folder}: ${caught} of ${caught + missed} mutants killed, ${score.toFixed(1)}%. See ${OUTPUT}/${folder}.html.`,
	);
	return score >= LEAST_SCORE;
}

async function main(folders) {
	const unknown = folders.find((folder) => !TESTS[folder]);
	if (unknown) throw new Error(`Choose among ${Object.keys(TESTS).join(', ')}, not ${unknown}.`);
	process.env.HISTORIES ??= '150';
	for (const folder of folders.length > 0 ? folders : Object.keys(TESTS))
		if (!(await mutate(folder))) process.exitCode = 1;
}

main(process.argv.slice(2)).catch((error) => {
	console.error(error);
	process.exit(1);
});
