// Plants faults in the code that decides money or trust, one folder at a time, and counts those that the unit tests catch.
const fs = require('node:fs');

const LEAST_SCORE = 90;
const CAUGHT = ['Killed', 'Timeout'];
const OUTPUT = 'test/.output/mutation';

const BILL_TESTS = [
	'cycles',
	'priceRules',
	'billLines',
	'credits',
	'holds',
	'ledger',
	'wholeBills',
	'statement',
	'comparison',
	'bills',
	'ownFiles',
].map((name) => `unit/billing/${name}`);

/** The folders of a name that stands for other than one of the node's own. */
const PLACES = {
	rules: 'domain/billing/bills/rules',
	own: 'domain/billing/sources/own',
	trend: 'domain/billing/{trend,budgets}',
	lines: 'domain/billing/{sources,lines,totals,csv,jsonl}',
};

/** Each folder, and the tests that are about it, the quickest first. Those in e2e run without n8n here. */
const TESTS = {
	writes: [
		'unit/writes/outcomes',
		'unit/writes/writer',
		'e2e/seats',
		'e2e/carts',
		'unit/writes/model',
	],
	subscriptions: [
		'unit/subscriptions',
		'unit/subscriptions/*',
		'e2e/seats',
		'e2e/termEnd',
		'e2e/seatUse',
		'e2e/subscriptionsAndLicenses',
	],
	buying: ['unit/buying/*', 'e2e/carts'],
	bills: BILL_TESTS,
	rules: BILL_TESTS,
	own: ['unit/billing/ownCells', 'unit/billing/ownFiles'],
	trend: ['unit/billing/trend'],
	lines: ['unit/exports/*', 'unit/invoiceCheck', 'unit/billing', 'unit/totals', 'unit/owners'],
	prices: ['unit/prices', 'unit/prices/*', 'unit/untidyInput', 'e2e/prices'],
	signature: ['unit/verify', 'unit/signature/*'],
};

/** Stryker cannot tell which tests read a module's constants, so a new test would never meet their old survivors. */
function keepOnlyKills(lastRun) {
	if (!fs.existsSync(lastRun)) return;
	const report = JSON.parse(fs.readFileSync(lastRun, 'utf8'));
	for (const file of Object.values(report.files))
		file.mutants = file.mutants.filter(({ status }) => status === 'Killed');
	fs.writeFileSync(lastRun, JSON.stringify(report));
}

async function mutate(folder) {
	const lastRun = `${OUTPUT}/${folder}.json`;
	keepOnlyKills(lastRun);
	process.env.MUTATED_FOLDER = folder;
	const { Stryker } = await import('@stryker-mutator/core');
	const mutants = await new Stryker({
		mutate: [
			`nodes/MicrosoftPartnerCenter/${PLACES[folder] ?? `{domain,domain/billing,plumbing,trigger}/${folder}`}/*.ts`,
		],
		testRunner: 'mocha',
		mochaOptions: {
			require: ['test/mutation/jestGlobals.js'],
			spec: TESTS[folder]
				.map((name) => `test/${name}.test.js`)
				.filter((pattern) => fs.existsSync(pattern.replace('*.test.js', ''))),
		},
		buildCommand: 'tsc --noCheck',
		ignorePatterns: [
			'/dist',
			'/docs',
			'/test/*',
			'!/test/fixtures',
			'!/test/unit',
			'!/test/e2e',
			'!/test/simulator',
			'!/test/support',
			'!/test/mutation',
		],
		tempDirName: `${OUTPUT}/sandbox`,
		reporters: ['html', 'progress-append-only'],
		htmlReporter: { fileName: `${OUTPUT}/${folder}.html` },
		incremental: true,
		incrementalFile: lastRun,
		concurrency: 2,
		timeoutMS: 3000,
		logLevel: 'warn',
	}).runMutationTest();
	const count = (...statuses) => mutants.filter(({ status }) => statuses.includes(status)).length;
	const [caught, missed] = [count(...CAUGHT), count('Survived', 'NoCoverage')];
	const score = (100 * caught) / (caught + missed);
	console.log(
		`${folder}: ${caught} of ${caught + missed} mutants killed, ${score.toFixed(1)}%, ${count('Timeout')} of them by a time-out. See ${OUTPUT}/${folder}.html.`,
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
