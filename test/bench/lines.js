const assert = require('node:assert');
const { execFile } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { promisify } = require('node:util');
const { exportFiles, untidyFiles } = require('../simulator/invoiceLines');
const { REAL_MONTH, azure } = require('../simulator/charges');
const { createUntidyData } = require('../simulator/untidy');
const { chargeOf, untidyLine } = require('../simulator/untidy/lines');
const { hostNode } = require('../support/install');
const { OUTPUT } = require('../support/tarball');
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
const [FEW, MANY] = sized([100_000, 1_000_000], [1000, 2000]);
const ROUNDS = sized(3, 1);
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

const BILLED = createUntidyData({ customerCount: sized(5000, 50) }).customers;
/** Each customer has the 13 license lines of a real month. The rest are Azure's meters, as on any invoice of this size. */
function billedLine(_, index) {
	const [{ id, name, domain }, round] = [
		BILLED[index % BILLED.length],
		Math.floor(index / BILLED.length),
	];
	const own =
		REAL_MONTH[round] ??
		azure(`Service ${round % 40}`, 1.25, {
			SkuId: String(round),
			ChargeStartDate: `2026-11-1${round % 10}`,
		});
	return {
		...untidyLine(customers, index, INVOICE),
		...own,
		CustomerId: id,
		CustomerName: name,
		CustomerDomainName: domain,
		TaxTotal: 0,
		Total: own.Subtotal,
	};
}
const centsBilled = (lines) =>
	Array.from(
		{ length: lines / BILLED.length },
		(_, round) => Math.round(100 * (REAL_MONTH[round]?.Subtotal ?? 1.25)) * BILLED.length,
	).reduce((sum, one) => sum + one);
const priceRules = JSON.stringify(
	BILLED.flatMap(({ domain }) => [
		{ customer: domain, markup: 12 },
		{ customer: domain, product: 'Microsoft 365 E3', monthlyPrice: 38 },
	]),
);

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
	trend: { ...TRENDS, parameters: { currencyCode: 'USD' }, time: 1.2 },
	'trend with drivers': {
		...TRENDS,
		parameters: { currencyCode: 'USD', options: { includeDrivers: true } },
		time: 2.5,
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
	const { name = 'invoiceLine.getBilled', parameters, expected, count, time, data } = MODES[mode];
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
			Object.assign(tenant.simulator.billing, { usageFiles: files, usagePeriods: ['current'] });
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
				plain.push(
					await plainScriptSeconds(
						files,
						data === 'bills' ? lines / BILLED.length : linesOfCustomer(lines),
					),
				);
			}
			return { ...row, seconds: median(own), 'plain script': median(plain) };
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
		charges: (lines) => untidyFiles(customers, lines, INVOICE),
		usage: (lines) => exportFiles(customers, lines, undefined, usageLine),
		bills: (lines) => exportFiles(customers, lines, undefined, billedLine),
	};
	const modes = Object.entries(MODES).filter(([name]) => isChosen({ name }));
	const [rows, files] = [[], {}];
	for (const [mode, { data = 'charges' }] of modes)
		for (const lines of [FEW, MANY])
			rows.push(await measure(mode, lines, (files[data + lines] ??= FILES[data](lines))));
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
