const assert = require('node:assert');
const { execFile } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { promisify } = require('node:util');
const { exportFiles, untidyFiles } = require('../simulator/invoiceLines');
const { createUntidyData } = require('../simulator/untidy');
const { chargeOf, untidyLine } = require('../simulator/untidy/lines');
const { hostNode } = require('../support/install');
const { OUTPUT } = require('../support/tarball');
const { inParallel } = require('../support/wait');
const {
	BILLED,
	FEW,
	INVOICE,
	MANY,
	billedExport,
	centsBilled,
	priceRules,
} = require('./billedLines');
const {
	isChosen,
	median,
	sized,
	table,
	target,
	withMemory,
	withProbedN8n,
	withTenant,
} = require('./harness');

const CUSTOMERS = 500;
const ROUNDS = sized(Number(process.env.BENCH_ROUNDS ?? 1), 1);
const { customers } = createUntidyData({ customerCount: CUSTOMERS });
const customerId = customers[7].id;

function linesOfCustomer(lines) {
	let count = 0;
	for (let index = 0; index < lines; index++)
		if (chargeOf(customers, index, INVOICE).customer?.id === customerId) count++;
	return count;
}

/** As wide as a charge, with the columns of daily usage beside. */
const usageLine = (_, index) => ({
	...untidyLine(customers, index, INVOICE),
	UsageDate: `2026-11-${String(1 + (Math.floor(index / CUSTOMERS) % 28)).padStart(2, '0')}T00:00:00Z`,
	BillingPreTaxTotal: index === 27 * CUSTOMERS + 7 ? 1e6 + 0.01 : 0.01,
	ResourceURI: `/resourceGroups/app/resource-${index}`,
	BillingCurrency: 'USD',
});

const TRENDS = {
	name: 'invoiceLine.getTrend',
	data: 'usage',
	expected: (lines) => lines,
	// Each line is one cent, but for the jump of one customer.
	count: (rows) =>
		Math.round(100 * rows.reduce((sum, { monthToDate }) => sum + monthToDate, 0)) % 1e8,
	memory: 1.2,
};

const countLines = (rows) => rows.reduce((sum, { lineCount }) => sum + lineCount, 0);
const whole = (parameters, memory) => ({
	parameters,
	expected: (lines) => lines,
	count: countLines,
	memory,
});

/** `memory` and `time` are the targets. */
const MODES = {
	totals: { ...whole({ output: 'totals' }, 1.2), time: 2 },
	trend: { ...TRENDS, parameters: { currencyCode: 'USD' }, time: 2 },
	'trend with drivers': {
		...TRENDS,
		parameters: { currencyCode: 'USD', options: { includeDrivers: true } },
		time: 3,
	},
	bills: {
		name: 'invoiceLine.getBills',
		parameters: { priceRules },
		data: 'bills',
		expected: centsBilled,
		count: (rows) =>
			rows.reduce(
				(sum, { cost, isComplete }) => sum + (isComplete ? Math.round(100 * cost) : 0),
				0,
			),
		memory: 1.2,
		time: 3,
	},
	CSV: { ...whole({ output: 'csv' }, 1.2), time: 3 },
	'JSON Lines': whole({ output: 'file' }, 1.5),
	'items of one customer': {
		parameters: { returnAll: true, filters: { customerId } },
		expected: linesOfCustomer,
		count: (rows) => rows.length,
		memory: 1.5,
		time: 2,
	},
};

/** Each mode has a new n8n, as a process keeps the memory of its largest run. */
function measure(mode, sizes, filesOf) {
	const { name = 'invoiceLine.getBilled', parameters, expected, count, time, data } = MODES[mode];
	return withProbedN8n({}, (n8n, probe) =>
		withTenant(n8n, {}, async (tenant) => {
			tenant.credentials = await n8n.connect(tenant.simulator, { host: 'graph' });
			const run = () => tenant.run(name, { invoiceId: INVOICE.id, ...parameters });
			async function secondsFor(lines) {
				const files = filesOf(lines);
				tenant.simulator.data.exports.get(INVOICE.id).files = files;
				Object.assign(tenant.simulator.billing, { usageFiles: files, usagePeriods: ['current'] });
				const { seconds, output } = await run();
				assert.equal(count(output), expected(lines));
				return seconds;
			}
			const rowFor = (lines) =>
				withMemory(probe, async () => ({ mode, lines, seconds: await secondsFor(lines) }));
			await run();
			const rows = await inParallel(sizes, 1, rowFor);
			const many = rows.at(-1);
			if (!time || many.lines !== MANY) return rows;
			// The two take turns, because the machine's speed drifts.
			const [own, plain] = [[], []];
			const kept = data === 'bills' ? MANY / BILLED.length : linesOfCustomer(MANY);
			for (let round = 0; round < ROUNDS; round++) {
				own.push(round === 0 ? many.seconds : await secondsFor(MANY));
				plain.push(await plainScriptSeconds(filesOf(MANY), kept));
			}
			return [
				...rows.slice(0, -1),
				{ ...many, seconds: median(own), 'plain script': median(plain) },
			];
		}),
	);
}

async function plainScriptSeconds(files, expected) {
	const paths = files.map((_, index) => path.join(OUTPUT, `lines-${index}.json.gz`));
	files.forEach((bytes, index) => fs.writeFileSync(paths[index], bytes));
	const started = performance.now();
	const args = [require.resolve('./plainReader'), customerId, ...paths];
	const { stdout: kept } = await promisify(execFile)(hostNode(), args);
	const seconds = (performance.now() - started) / 1000;
	paths.forEach((file) => fs.rmSync(file));
	assert.equal(Number(kept), expected);
	return seconds;
}

module.exports = async () => {
	const FILES = {
		charges: () => untidyFiles(customers, MANY, INVOICE, FEW),
		usage: () => exportFiles(customers, MANY, FEW, usageLine),
		bills: billedExport,
	};
	const modes = Object.entries(MODES).filter(([name]) => isChosen({ name }));
	const [rows, made] = [[], {}];
	for (const [mode, { data = 'charges' }] of modes) {
		const files = (made[data] ??= FILES[data]());
		// Reading 5,000 stored bills back leaves n8n larger, whatever the number of lines.
		for (const sizes of data === 'bills' ? [[FEW], [MANY]] : [[FEW, MANY]])
			rows.push(...(await measure(mode, sizes, (lines) => files.slice(0, lines / FEW))));
	}
	table('Invoice lines of 47 columns', rows);

	for (const [mode, { memory, time }] of modes) {
		const [small, large] = rows.filter((row) => row.mode === mode);
		target(`${mode}: peak memory, 1,000,000 over 100,000`, large.peakMb / small.peakMb, {
			atMost: memory,
		});
		if (time)
			target(`${mode}: time over the plain script`, large.seconds / large['plain script'], {
				atMost: time,
			});
	}
};
