const assert = require('node:assert');
const path = require('node:path');
const { post } = require('../simulator/dispatcher');
const { fillRepeatFilter } = require('../support/sqlite');
const { TARBALL } = require('../support/tarball');
const { inParallel, until } = require('../support/wait');
const { chain, node } = require('../support/workflows');
const { sized, table, target, withN8n, withTenant } = require('./harness');

const ROUNDS = sized(6, 1);
const EVENTS_A_ROUND = sized(40, 2);
const SENDERS = 8;

/** The least that a Code node can do: one known key, and no chain. */
const checkWith = (pem) => `
const crypto = require('crypto');
const { json } = $input.first();
const body = await helpers.getBinaryDataBuffer(0, 'data');
const signature = Buffer.from(json.headers.authorization.split(' ')[1], 'base64');
if (!crypto.verify('sha256', body, ${JSON.stringify(pem)}, signature)) throw new Error('Bad signature');
return [{ json: json.body }];`;

function signedEvents({ simulator }, count) {
	const bodies = Array.from({ length: count }, () => simulator.createEvent('subscription-updated'));
	return bodies.map((body) => [body, simulator.pki.sign(body)]);
}

async function finishedCount(n8n, workflow) {
	const filter = encodeURIComponent(
		JSON.stringify({ workflowId: workflow.id, status: ['success'] }),
	);
	return (await n8n.rest('GET', `/executions?limit=1&filter=${filter}`)).count;
}

/** Milliseconds from the first delivery until every workflow has finished every event. */
async function timeOf(n8n, { url, workflows }, events) {
	const before = await inParallel(workflows, 1, (workflow) => finishedCount(n8n, workflow));
	const started = performance.now();
	await inParallel(events, SENDERS, async ([body, headers]) =>
		assert.equal((await post(url, body, headers)).status, 200),
	);
	for (const [index, workflow] of workflows.entries()) {
		await until(
			'the executions',
			async () => (await finishedCount(n8n, workflow)) === before[index] + events.length,
			{ interval: 25 },
		);
	}
	return performance.now() - started;
}

async function publishContenders(tenant) {
	const { n8n, simulator } = tenant;
	const ours = await tenant.publish(['subscription-updated']);
	fillRepeatFilter(n8n.process.folder, ours);
	const idle = await n8n.publish(
		chain([node('Idle', 'n8n-nodes-idle.idleTrigger', {}, { webhookId: 'idle' })]),
	);
	const byHand = await n8n.publish(
		chain([
			node(
				'Webhook',
				'n8n-nodes-base.webhook',
				{ httpMethod: 'POST', path: 'by-hand', options: { rawBody: true } },
				{ typeVersion: 2, webhookId: 'by-hand' },
			),
			node(
				'Code',
				'n8n-nodes-base.code',
				{ jsCode: checkWith(simulator.pki.signer.key.publicPem) },
				{ typeVersion: 2 },
			),
		]),
	);
	return [
		{ name: 'this trigger', url: simulator.registration.webhookUrl, workflows: [ours] },
		{ name: 'idle community trigger', url: `${n8n.url}/webhook/idle/idle`, workflows: [idle] },
		{ name: 'Webhook + Code', url: `${n8n.url}/webhook/by-hand`, workflows: [byHand] },
	];
}

async function compare(tenant, contenders) {
	const totals = contenders.map(() => 0);
	// Round -1 warms up. The order turns, so that drift falls on all alike.
	for (let round = -1; round < ROUNDS; round++) {
		const events = signedEvents(tenant, EVENTS_A_ROUND);
		const turns = [...contenders.entries()];
		for (const [index, contender] of round % 2 ? turns.reverse() : turns) {
			const time = await timeOf(tenant.n8n, contender, events);
			if (round >= 0) totals[index] += time;
		}
	}
	const rates = totals.map((total) => (1000 * ROUNDS * EVENTS_A_ROUND) / total);
	table(
		'Events finished a second',
		contenders.map(({ name }, index) => ({
			name,
			'a second': rates[index],
			'this trigger over it': rates[0] / rates[index],
		})),
	);
	return rates;
}

async function fanOut(tenant, workflows) {
	const rows = [];
	for (const count of sized([1, 2, 5], [1, 2])) {
		while (workflows.length < count) workflows.push(await tenant.publish(['subscription-updated']));
		const time = await timeOf(
			tenant.n8n,
			{ url: tenant.simulator.registration.webhookUrl, workflows },
			signedEvents(tenant, EVENTS_A_ROUND),
		);
		const perEvent = time / EVENTS_A_ROUND;
		const first = rows[0]?.['ms an event'];
		rows.push({
			workflows: count,
			'ms an event': perEvent,
			...(first && { 'each further one over the first': (perEvent - first) / (count - 1) / first }),
		});
	}
	table('Workflows that all want the event', rows);
}

function withContenders(work) {
	const packages = [TARBALL, path.join(__dirname, 'idleTrigger')];
	return withN8n({ packages, env: { NODE_FUNCTION_ALLOW_BUILTIN: 'crypto' } }, (n8n) =>
		withTenant(n8n, {}, async (tenant) => await work(tenant, await publishContenders(tenant))),
	);
}

module.exports = async () => {
	await withContenders(async (tenant, contenders) => {
		const rates = await compare(tenant, contenders);
		target('speed over the ceiling', rates[0] / rates[1], { atLeast: 0.9 });
		await fanOut(tenant, contenders[0].workflows);
	});
};
