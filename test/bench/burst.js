const assert = require('node:assert');
const { randomUUID } = require('node:crypto');
const { setTimeout: delay } = require('node:timers/promises');

const { post } = require('../simulator/dispatcher');
const { burst, publishForBurst } = require('../support/burst');
const { CATCH_UP, EVERY_MINUTE } = require('../support/checks');
const { withProxiedN8n } = require('../support/proxy');
const { sql } = require('../support/sqlite');
const { inParallel } = require('../support/wait');
const { chain, node, urlOf } = require('../support/workflows');
const { median, sized, table, target, withN8n, withTenant } = require('./harness');

const calmly = (bodies, deliver) => inParallel(bodies, 4, deliver);

function reportedWorkflows(n8n) {
	return sql(
		n8n.process.folder,
		`select distinct e.workflowId from execution_entity e join execution_data d on d.executionId = e.id
		where e.status = 'error' and d.data like '%n8n was overloaded%'`,
	).length;
}

async function compareWithCalm(tenant, workflows) {
	await burst(tenant, workflows, sized(20, 1), calmly);
	const calm = await burst(tenant, workflows, sized(100, 2), calmly);
	const atOnce = await burst(tenant, workflows, sized(200, 2));
	table('Events for three workflows', [
		{ sent: 'four at a time', ...calm },
		{ sent: 'at once', ...atOnce },
	]);
	// An answer after 30 s makes the sender try again, which is a fourth delivery beside an event's three.
	target('time an event, burst over calm', atOnce['ms an event'] / calm['ms an event'], {
		atMost: 1.5,
	});
	target('executions lost or repeated in the burst', atOnce.lost + atOnce.repeated, { atMost: 0 });
}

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
async function overload(tenant, workflows, count) {
	const { n8n } = tenant;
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
	const urls = [`${n8n.publicUrl}/healthz`, `${n8n.publicUrl}/webhook/other`];
	const calm = await timesDuring(urls, delay(sized(10_000, 100)));
	const { result, times } = await timesDuring(urls, burst(tenant, workflows, sized(count, 3)));
	const [health, webhook] = times.map((time, index) => time / calm.times[index]);
	return {
		workflows: workflows.length,
		...result,
		reported: reportedWorkflows(n8n),
		wrongAdvice: n8n.process.log.split('Relay Base URL').length - 1,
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

module.exports = async () => {
	const one = await withProxy(async (tenant) => {
		const workflow = await tenant.publish(['subscription-updated'], EVERY_MINUTE);
		await requireSignature(tenant, workflow);
		return await overload(tenant, [workflow], 2000);
	});
	const three = await withProxy(
		async (tenant) => await overload(tenant, await publishForBurst(tenant, CATCH_UP), 800),
	);
	table('Events at once, through the proxy. Three workflows have Catch Up, and one has not', [
		one,
		three,
	]);
	for (const { workflows, lost, repeated, reported, wrongAdvice, ...row } of [one, three]) {
		const label = `${workflows} with the proxy`;
		target(`${label}: log lines that advise Relay Base URL`, wrongAdvice, { atMost: 0 });
		// A tiny burst has no other target, and must still arrive whole.
		if (row.events < 10) assert.equal(lost + repeated, 0);
		target(`${label}: executions lost or repeated, and reports`, lost + repeated + reported, {
			atMost: 0,
		});
		target(`${label}: health x calm`, row['health x calm'], { atMost: 5 });
	}
	target('1 with the proxy: webhook x calm', one['webhook x calm'], { atMost: 5 });
	await withN8n({}, (n8n) =>
		withTenant(
			n8n,
			{},
			async (tenant) => await compareWithCalm(tenant, await publishForBurst(tenant, EVERY_MINUTE)),
		),
	);
};
