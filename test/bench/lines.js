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
const {
	median,
	sized,
	table,
	target,
	withMemory,
	withProbedN8n,
	withTenant,
} = require('./harness');

const CUSTOMERS = 500;
const [FEW, MANY] = sized([100_000, 1_000_000], [1000, 2000]);
const ROUNDS = sized(5, 1);
const { customers } = createUntidyData({ customerCount: CUSTOMERS });
const customerId = customers[7].id;

const INVOICE = { id: 'G000000104', taxRate: 0.19 };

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
	BillingPreTaxTotal: 0.01,
	BillingCurrency: 'USD',
});

const countLines = (rows) => rows.reduce((sum, { lineCount }) => sum + lineCount, 0);
const whole = (parameters, memory) => ({
	parameters,
	expected: (lines) => lines,
	count: countLines,
	memory,
});

/** `memory` and `time` are the targets. */
const MODES = {
	totals: { ...whole({ output: 'totals' }, 1.2), time: 1.2 },
	'totals, split': {
		...whole({ output: 'totals', options: { splitBy: ['ProductName', 'ChargeType'] } }, 1.2),
		time: 1.5,
	},
	trend: {
		name: 'invoiceLine.getTrend',
		parameters: { currencyCode: 'USD' },
		isUsage: true,
		expected: (lines) => lines,
		// Each line is one cent.
		count: (rows) => Math.round(100 * rows.reduce((sum, { monthToDate }) => sum + monthToDate, 0)),
		memory: 1.2,
		time: 1.5,
	},
	CSV: { ...whole({ output: 'csv' }, 1.2), time: 3 },
	'CSV for each customer': whole({ output: 'csv', options: { filePerCustomer: true } }, 1.2),
	'JSON Lines': whole({ output: 'file' }, 1.5),
	'items of one customer': {
		parameters: { returnAll: true, filters: { customerId } },
		expected: linesOfCustomer,
		count: (rows) => rows.length,
		memory: 1.5,
		time: 1.5,
	},
};

/** Each run has a new n8n, as a process keeps the memory of its largest run. */
function measure(mode, lines, files) {
	const { name = 'invoiceLine.getBilled', parameters, expected, count, time } = MODES[mode];
	return withProbedN8n({}, (n8n, probe) =>
		withTenant(n8n, {}, async (tenant) => {
			tenant.credentials = await n8n.connect(tenant.simulator, { host: 'graph' });
			const run = () =>
				tenant.run(name, {
					invoiceId: INVOICE.id,
					...parameters,
				});
			await run();
			tenant.simulator.data.exports.get(INVOICE.id).files = files;
			tenant.simulator.billing.usageFiles = files;
			const timeOneRun = async () => {
				const { seconds, output } = await run();
				assert.equal(count(output), expected(lines));
				return seconds;
			};
			const row = await withMemory(probe, async () => ({
				mode,
				lines,
				seconds: await timeOneRun(),
			}));
			if (!time || lines === FEW) return row;
			// The two take turns, because the machine's speed drifts.
			const [own, plain] = [[], []];
			for (let round = 0; round < ROUNDS; round++) {
				own.push(round === 0 ? row.seconds : await timeOneRun());
				plain.push(await plainScriptSeconds(files, lines));
			}
			return { ...row, seconds: median(own), 'plain script': median(plain) };
		}),
	);
}

async function plainScriptSeconds(files, lines) {
	const paths = files.map((_, index) => path.join(OUTPUT, `lines-${index}.json.gz`));
	files.forEach((bytes, index) => fs.writeFileSync(paths[index], bytes));
	const started = performance.now();
	const args = [require.resolve('./plainReader'), customerId, ...paths];
	const { stdout: kept } = await promisify(execFile)(hostNode(), args);
	const seconds = (performance.now() - started) / 1000;
	paths.forEach((file) => fs.rmSync(file));
	assert.equal(Number(kept), linesOfCustomer(lines));
	return seconds;
}

module.exports = async () => {
	const filesOf = [FEW, MANY].map((lines) => ({
		lines,
		charges: untidyFiles(customers, lines, INVOICE),
		usage: exportFiles(customers, lines, undefined, usageLine),
	}));
	const rows = [];
	for (const [mode, { isUsage }] of Object.entries(MODES))
		for (const { lines, charges, usage } of filesOf)
			rows.push(await measure(mode, lines, isUsage ? usage : charges));
	table('Invoice lines of 47 columns', rows);
	for (const [mode, { memory, time }] of Object.entries(MODES)) {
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
