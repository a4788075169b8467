const assert = require('node:assert');
const { gzipSync } = require('node:zlib');
const { csvOf, sheetOf } = require('../simulator/portalFile');
const { Host } = require('../simulator/server');
const { action, chain, node } = require('../support/workflows');
const {
	BILLED,
	FEW,
	INVOICE,
	MANY,
	billedExport,
	billedLine,
	centsBilled,
	priceRules,
} = require('./billedLines');
const { table, target, withMemory, withProbedN8n, withTenant } = require('./harness');

const ROWS_A_PIECE = 1000;
const BLANK = Object.fromEntries(
	Array.from({ length: 20 }, (_, round) =>
		Object.keys(billedLine(undefined, round * BILLED.length)),
	)
		.flat()
		.map((name) => [name, '']),
);

/** The portal's CSV, made in pieces because a million lines do not fit in one text. */
function csvFile(lines, pack) {
	const pieces = Array.from({ length: lines / ROWS_A_PIECE }, (_, piece) => {
		const rows = sheetOf(
			Array.from({ length: ROWS_A_PIECE }, (_, index) => ({
				...BLANK,
				...billedLine(undefined, piece * ROWS_A_PIECE + index),
			})),
		);
		return pack(csvOf(piece === 0 ? rows : rows.slice(1)));
	});
	return Buffer.concat(pieces);
}

const summarize = (aggregation, field, fieldsToSplitBy = '') =>
	node(
		'Summarize',
		'n8n-nodes-base.summarize',
		{ fieldsToSummarize: { values: [{ aggregation, field }] }, fieldsToSplitBy },
		{ typeVersion: 1.1 },
	);
const bills = (parameters, more) =>
	action('invoiceLine.getBills', { priceRules, ...parameters }, more);

const EXTRACT = node(
	'Extract',
	'n8n-nodes-base.extractFromFile',
	{ operation: 'csv' },
	{ typeVersion: 1.1 },
);
/** A CSV file's cells are text, which Summarize leaves out of a sum. */
const AS_NUMBER = node(
	'As number',
	'n8n-nodes-base.set',
	{
		assignments: {
			assignments: [{ id: 'cost', name: 'cost', type: 'number', value: '={{ $json.Subtotal }}' }],
		},
		includeOtherFields: true,
		include: 'selected',
		includeFields: 'CustomerId',
	},
	{ typeVersion: 3.4 },
);

const WAYS = {
	export: ({ credentials }) => [
		bills({ invoiceId: INVOICE.id }, { credentials }),
		summarize('sum', 'cost'),
	],
	file: ({ download }) => [download, bills({ source: 'file' }), summarize('sum', 'cost')],
	"n8n's totals": ({ download }) => [
		download,
		EXTRACT,
		AS_NUMBER,
		summarize('sum', 'cost', 'CustomerId'),
	],
	"n8n's counts": ({ download }) => [
		download,
		EXTRACT,
		summarize('count', 'Subtotal', 'CustomerId'),
	],
};

/** Behind a webhook, and with no execution saved, so that only the work itself is timed. */
function measure(way, form, lines, content) {
	return withProbedN8n({}, (n8n, probe) =>
		withTenant(n8n, {}, async ({ simulator }) => {
			const server = await new Host(() => (response) => response.end(content)).start();
			simulator.data.exports.get(INVOICE.id).files = content;
			const path = `bench-${crypto.randomUUID()}`;
			const nodes = WAYS[way]({
				credentials: await n8n.connect(simulator, { host: 'graph' }),
				download: node(
					'Download',
					'n8n-nodes-base.httpRequest',
					{ url: server.url, options: { response: { response: { responseFormat: 'file' } } } },
					{ typeVersion: 4.2 },
				),
			});
			const start = node(
				'Start',
				'n8n-nodes-base.webhook',
				{ path, responseMode: 'lastNode', responseData: 'allEntries' },
				{ typeVersion: 2 },
			);
			await n8n.publish({
				...chain([start, ...nodes]),
				settings: { saveDataSuccessExecution: 'none' },
			});
			return await withMemory(probe, async () => {
				const started = performance.now();
				const sums = await (await fetch(`${n8n.url}/webhook/${path}`)).json();
				const seconds = (performance.now() - started) / 1000;
				const added = (field, times) =>
					sums.reduce((sum, one) => sum + Math.round(times * one[field]), 0);
				if (way === "n8n's counts") assert.equal(added('count_Subtotal', 1), lines);
				else assert.equal(added('sum_cost', 100), centsBilled(lines));
				return { way, form, lines, seconds };
			}).finally(() => server.stop());
		}),
	);
}

module.exports = async () => {
	const plain = csvFile(FEW, Buffer.from);
	const rows = [
		await measure('file', 'CSV', FEW, plain),
		await measure("n8n's totals", 'CSV', FEW, plain),
		await measure('file', 'CSV, gzipped', MANY, csvFile(MANY, gzipSync)),
		await measure('export', 'JSON Lines, gzipped', MANY, billedExport()),
		await measure("n8n's counts", 'CSV', FEW, plain),
	];
	table('Bills from a file', rows);
	const [few, builtIn, many, exported] = rows;
	target('a file over the export, time', many.seconds / exported.seconds, { atMost: 2 });
	target('peak memory, 1,000,000 over 100,000', many.peakMb / few.peakMb, { atMost: 1.2 });
	target("n8n's totals over a file, time", builtIn.seconds / few.seconds, { atLeast: 3 });
	target("a file over n8n's totals, growth of memory", few.growthMb / builtIn.growthMb, {
		atMost: 0.75,
	});
};
