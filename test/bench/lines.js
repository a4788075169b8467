const assert = require('node:assert');
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { createData } = require('../simulator/data');
const { exportFiles } = require('../simulator/invoiceLines');
const { hostNode } = require('../support/install');
const { OUTPUT } = require('../support/tarball');
const { table, target, withMemory, withProbedN8n, withTenant } = require('./harness');

const CUSTOMERS = 500;
const { customers } = createData({ customerCount: CUSTOMERS });
const customerId = customers[7].id;

const MODES = {
	'to files': {
		parameters: { output: 'file' },
		share: 1,
		count: (rows) => rows.reduce((sum, { lineCount }) => sum + lineCount, 0),
	},
	'one customer': {
		parameters: { returnAll: true, filters: { customerId } },
		share: 1 / CUSTOMERS,
		count: (rows) => rows.length,
	},
};

/** Each run has a new n8n, as a process keeps the memory of its largest run. */
function measure(mode, lines, files) {
	const { parameters, share, count } = MODES[mode];
	return withProbedN8n({}, (n8n, probe) =>
		withTenant(n8n, {}, async (tenant) => {
			tenant.credentials = await n8n.connect(tenant.simulator, { host: 'graph' });
			const run = () =>
				tenant.run('invoiceLine.getBilled', {
					invoiceId: 'G000000104',
					dataset: 'usage',
					...parameters,
				});
			await run();
			tenant.simulator.billing.files = files;
			return await withMemory(probe, async () => {
				const { seconds, output } = await run();
				assert.equal(count(output), lines * share);
				return { mode, lines, seconds };
			});
		}),
	);
}

function plainScriptSeconds(files, lines) {
	const paths = files.map((_, index) => path.join(OUTPUT, `lines-${index}.json.gz`));
	files.forEach((bytes, index) => fs.writeFileSync(paths[index], bytes));
	const started = performance.now();
	const kept = execFileSync(hostNode(), [require.resolve('./plainReader'), customerId, ...paths]);
	const seconds = (performance.now() - started) / 1000;
	paths.forEach((file) => fs.rmSync(file));
	assert.equal(Number(kept), lines / CUSTOMERS);
	return seconds;
}

module.exports = async () => {
	const [few, many] = [100_000, 1_000_000].map((lines) => [lines, exportFiles(customers, lines)]);
	const rows = [];
	for (const mode of Object.keys(MODES))
		rows.push(await measure(mode, ...few), await measure(mode, ...many));
	const plain = plainScriptSeconds(many[1], many[0]);
	table('Invoice lines', [...rows, { mode: 'plain Node script', lines: many[0], seconds: plain }]);
	target('peak memory to files, 1,000,000 over 100,000', rows[1].peakMb / rows[0].peakMb, {
		atMost: 1.5,
	});
	target('peak memory filtered, 1,000,000 over 100,000', rows[3].peakMb / rows[2].peakMb, {
		atMost: 1.5,
	});
	target('time filtered, over the plain script', rows[3].seconds / plain, { atMost: 1.5 });
};
