const assert = require('node:assert');
const { startN8n } = require('../support/n8n');
const { freePort } = require('../support/ports');
const { Tenant } = require('../support/tenant');

const MEGABYTE = 1024 * 1024;

/** n8n then makes no expression isolate for each delivery, and takes them in far faster. */
const WITHOUT_ISOLATES = { N8N_EXPRESSION_ENGINE: 'legacy' };

/** BENCH_SIZE=tiny shows that every benchmark still runs. Its figures mean nothing, and no target counts. */
const IS_TINY = process.env.BENCH_SIZE === 'tiny';
const sized = (full, tiny) => (IS_TINY ? tiny : full);

/** BENCH_ONLY is a pattern for the parts of `lines` and `sweep` to run. */
const isChosen = ({ name }) => RegExp(process.env.BENCH_ONLY ?? '').test(name);

/** A start takes longer than a tiny run, so those with n8n's defaults share one. */
let shared;
const stopShared = async () => await shared?.n8n.stop();

async function withN8n(options, work) {
	if (IS_TINY && Object.keys(options).length === 0) return await withProbedN8n({}, work);
	const n8n = await startN8n(options);
	try {
		return await work(n8n);
	} finally {
		await n8n.stop();
	}
}

/** An n8n whose memory can be read, in megabytes: `probe('reset')` and `probe('peak')`. */
async function startProbedN8n(env) {
	const port = await freePort();
	const probe = async (what) => {
		const { rss, allocated } = await (
			await fetch(`http://127.0.0.1:${port}/${what}`, { headers: { connection: 'close' } })
		).json();
		return { rss: rss / MEGABYTE, allocated: allocated / MEGABYTE };
	};
	const nodeFlags = ['--expose-gc', '--require', require.resolve('./memoryProbe')];
	return { n8n: await startN8n({ nodeFlags, env: { ...env, MEMORY_PROBE_PORT: port } }), probe };
}

async function withProbedN8n(env, work) {
	const isShared = IS_TINY && Object.keys(env).length === 0;
	const { n8n, probe } = isShared
		? (shared ??= await startProbedN8n(env))
		: await startProbedN8n(env);
	try {
		return await work(n8n, probe);
	} finally {
		if (!isShared) await n8n.stop();
	}
}

async function withTenant(n8n, options, work) {
	const tenant = await Tenant.connect(n8n, { isUntidy: true, ...options });
	try {
		return await work(tenant);
	} finally {
		await tenant.simulator.stop();
	}
}

/** Runs `work`, and adds the process's peak and how far its heap and buffers rose meanwhile. */
async function withMemory(probe, work) {
	const before = await probe('reset');
	const result = await work();
	const peak = await probe('peak');
	return { ...result, peakMb: peak.rss, growthMb: peak.allocated - before.allocated };
}

const median = (values) => [...values].sort((one, other) => one - other)[values.length >> 1];

function table(title, rows) {
	const round = (value) => (typeof value === 'number' ? Number(value.toFixed(2)) : value);
	console.log(`\n${title}`);
	console.table(
		rows.map((row) =>
			Object.fromEntries(Object.entries(row).map(([key, value]) => [key, round(value)])),
		),
	);
}

/** A missed target fails the command, after every figure has been printed. */
function target(label, value, { atMost = Infinity, atLeast = -Infinity }) {
	if (IS_TINY) return assert(!Number.isNaN(Number(value)), `${label} is no figure.`);
	const isMet = value >= atLeast && value <= atMost;
	const bound = atMost < Infinity ? `at most ${atMost}` : `at least ${atLeast}`;
	console.log(`${isMet ? 'met   ' : 'MISSED'} ${label}: ${Number(value.toFixed(3))} (${bound})`);
	if (!isMet) process.exitCode = 1;
}

module.exports = {
	WITHOUT_ISOLATES,
	isChosen,
	median,
	sized,
	stopShared,
	table,
	target,
	withMemory,
	withN8n,
	withProbedN8n,
	withTenant,
};
