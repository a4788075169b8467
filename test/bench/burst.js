const assert = require('node:assert');
const { randomUUID } = require('node:crypto');
const { setTimeout: delay } = require('node:timers/promises');

const { post } = require('../simulator/dispatcher');
const { burst, publishForBurst } = require('../support/burst');
const { CATCH_UP, EVERY_MINUTE } = require('../support/checks');
const { withProxiedN8n } = require('../support/proxy');
const { sql } = require('../support/sqlite');
const { inParallel, until } = require('../support/wait');
const { chain, node, urlOf } = require('../support/workflows');
const { median, sized, table, target, withN8n, withTenant } = require('./harness');

const OVERLOAD = sized(2000, 3);

const calmly = (bodies, deliver) => inParallel(bodies, 4, deliver);

function reportedWorkflows(n8n) {
	return sql(
		n8n.process.folder,
		`select distinct e.workflowId from execution_entity e join execution_data d on d.executionId = e.id
		where e.status = 'error' and d.data like '%n8n was overloaded%'`,
	).length;
}

/** Waits for the reports, which come once the turned-away deliveries have had time to return. */
async function withReports({ n8n }, workflows, outcome) {
	const hasReports = () => reportedWorkflows(n8n) === workflows.length;
	// That no report comes shows only once its time has passed: three checks.
	const timeout = outcome.lost > 0 ? 420_000 : sized(outcome['given up'] > 0 ? 190_000 : 1, 1);
	await until('the reports', hasReports, { timeout, interval: sized(5000, 1) }).catch(() => {});
	const wrongAdvice = n8n.process.log.split('Relay Base URL').length - 1;
	return { workflows: workflows.length, ...outcome, reported: reportedWorkflows(n8n), wrongAdvice };
}

async function compareWithCalm(tenant, workflows) {
	await burst(tenant, workflows, sized(20, 1), calmly);
	const calm = await burst(tenant, workflows, sized(100, 2), calmly);
	const atOnce = await burst(tenant, workflows, sized(200, 2));
	table('Events for three workflows', [
		{ sent: 'four at a time', ...calm },
		{ sent: 'at once', ...atOnce },
	]);
	target('time an event, burst over calm', atOnce['ms an event'] / calm['ms an event'], {
		atMost: 1.2,
	});
	target('executions lost or repeated in the burst', atOnce.lost + atOnce.repeated, { atMost: 0 });
}

const withNewN8n = (work) => withN8n({}, (n8n) => withTenant(n8n, {}, work));

/** The median time of each of these addresses, asked in turn for as long as `work` lasts. */
async function timesDuring(urls, work) {
	const times = urls.map(() => []);
	let isDone = false;
	const done = work.finally(() => (isDone = true));
	do {
		for (const [index, url] of urls.entries()) {
			const started = performance.now();
			const reply = await fetch(url, { signal: AbortSignal.timeout(60_000) }).catch(
				() => undefined,
			);
			await reply?.text();
			times[index].push(reply?.ok ? performance.now() - started : Infinity);
		}
		await delay(sized(1000, 50));
	} while (!isDone);
	return { result: await done, times: times.map(median) };
}

/** Sends the burst, and meanwhile asks for n8n's health and for another workflow's webhook. */
async function overload(tenant, workflows) {
	const { n8n } = tenant;
	const root = n8n.publicUrl ?? n8n.url;
	await n8n.publish(
		chain([
			node(
				'Other',
				'n8n-nodes-base.webhook',
				{ path: 'other' },
				{ typeVersion: 2, webhookId: randomUUID() },
			),
		]),
	);
	tenant.simulator.auditPageSize = 500;
	const urls = [`${root}/healthz`, `${root}/webhook/other`];
	const calm = await timesDuring(urls, delay(sized(10_000, 100)));
	const { result, times } = await timesDuring(urls, burst(tenant, workflows, OVERLOAD));
	const [health, webhook] = times.map((time, index) => time / calm.times[index]);
	return {
		proxy: n8n.publicUrl !== undefined,
		...(await withReports(tenant, workflows, result)),
		'health x calm': health,
		'webhook x calm': webhook,
		'health ms': times[0],
		'webhook ms': times[1],
	};
}

/** The headers that choose the relays' queue must not get an event past the signature check. */
async function requireSignature({ n8n, simulator }, workflow) {
	const [url, body] = [
		urlOf({ url: n8n.publicUrl }, workflow),
		simulator.createEvent('subscription-renewed'),
	];
	assert.equal((await post(url, body, { 'x-partner-center-tenant': 'none' })).status, 401);
	await post(url, body, { 'x-partner-center-probe': '1' });
	assert.deepEqual(await n8n.executionIds(workflow), []);
}

const withProxy = (work) => withProxiedN8n((n8n) => withTenant(n8n, {}, work));
const publishOne = async (tenant) => [await tenant.publish(['subscription-updated'], EVERY_MINUTE)];

const CASES = [
	() =>
		withProxy(async (tenant) => {
			const workflows = await publishOne(tenant);
			await requireSignature(tenant, workflows[0]);
			return await overload(tenant, workflows);
		}),
	() =>
		withProxy(async (tenant) => await overload(tenant, await publishForBurst(tenant, CATCH_UP))),
	() => withNewN8n(async (tenant) => await overload(tenant, await publishOne(tenant))),
];

module.exports = async () => {
	const rows = [];
	for (const run of CASES) {
		rows.push(await run());
		table('2,000 events at once. Three workflows have Catch Up, and one has not', rows.slice(-1));
	}
	for (const { proxy, workflows, lost, repeated, reported, wrongAdvice, ...row } of rows) {
		const label = `${workflows} ${proxy ? 'with' : 'without'} the proxy`;
		target(`${label}: log lines that advise Relay Base URL`, wrongAdvice, { atMost: 0 });
		if (!proxy) {
			target(`${label}: workflows with losses and no report`, lost > 0 ? workflows - reported : 0, {
				atMost: 0,
			});
			continue;
		}
		// A tiny burst has no other target, and must still arrive whole.
		if (OVERLOAD < 10) assert.equal(lost + repeated, 0);
		target(`${label}: executions lost or repeated, and reports`, lost + repeated + reported, {
			atMost: 0,
		});
		for (const name of ['health x calm', 'webhook x calm'])
			target(`${label}: ${name}`, row[name], { atMost: 5 });
	}
	await withNewN8n(
		async (tenant) => await compareWithCalm(tenant, await publishForBurst(tenant, EVERY_MINUTE)),
	);
};
