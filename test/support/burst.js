const { post } = require('../simulator/dispatcher');
const { emittedEventIds, sql } = require('./sqlite');
const { until } = require('./wait');
const { urlOf } = require('./workflows');

const WORKFLOWS = 3;

const ABANDONED_AFTER_MS = 120_000;

/**
 * When its write lock times out, n8n leaves executions open for good. They are told from a backlog
 * by the fact that no execution begins or ends any more, and they count as lost.
 */
function untilIdle(n8n, workflow) {
	let last = {};
	async function isIdle() {
		const { status } = await post(urlOf(n8n, workflow), '', { 'x-partner-center-probe': '1' });
		if (status !== 200) return false;
		// An execution that is not to be saved stays as running, and is only marked as deleted.
		const [{ open, ended }] = sql(
			n8n.process.folder,
			`select count(*) filter (where status in ('new', 'running')) as open, count(stoppedAt) as ended
			from execution_entity where deletedAt is null`,
		);
		if (open !== last.open || ended !== last.ended) last = { open, ended, at: Date.now() };
		return open === 0 || Date.now() - last.at > ABANDONED_AFTER_MS;
	}
	return until('n8n to finish', isIdle, { timeout: 900_000, interval: 250 });
}

/** A recovered event has another id than its delivery, and the same instant. The simulator gives each its own. */
const instantOf = ({ raw }) =>
	raw.ResourceChangeUtcDate.replace(/(Z|\+00:00)$/, '')
		.replace(/\D/g, '')
		.padEnd(21, '0');

/** With Catch Up, waits for as long as it brings events. */
async function whenRecovered(workflows, tally) {
	let last = { ...tally(), at: Date.now() };
	if (!workflows[0].nodes[0].parameters.options.catchUp) return tally();
	await until(
		'Catch Up',
		() => {
			const { lost } = last.lost === 0 ? last : tally();
			if (lost < last.lost) last = { lost, at: Date.now() };
			return lost === 0 || Date.now() - last.at > 2 * ABANDONED_AFTER_MS;
		},
		{ timeout: 1_800_000, interval: 15_000 },
	);
	return tally();
}

/**
 * Sends `count` events at once, as after a bulk change, and waits until n8n has finished them.
 * The sender gives up on an attempt after 30 s, and tries ten times.
 */
async function burst(
	{ n8n, simulator },
	workflows,
	count,
	send = (bodies, deliver) => Promise.all(bodies.map(deliver)),
) {
	const bodies = Array.from({ length: count }, () =>
		simulator.createEvent('subscription-updated', { audit: {} }),
	);
	// Signing takes this process some milliseconds an event, which are not n8n's.
	const { pki } = simulator;
	const signatures = new Map(bodies.map((body) => [body, pki.sign(body, { inOwnHeader: true })]));
	pki.sign = (body) => signatures.get(body);

	const started = performance.now();
	const sent = await send(bodies, (body) => simulator.dispatcher.deliver(body));
	delete pki.sign;
	// A sender that gave up leaves work behind, and n8n answers for a route only after that work.
	await untilIdle(n8n, workflows[0]);
	const ids = new Set(bodies.map((body) => instantOf({ raw: JSON.parse(body) })));
	function tally() {
		const outcome = { lost: 0, repeated: 0 };
		for (const workflow of workflows) {
			const received = emittedEventIds(n8n.process.folder, workflow, instantOf).filter((id) =>
				ids.has(id),
			);
			outcome.lost += count - new Set(received).size;
			outcome.repeated += received.length - new Set(received).size;
		}
		return outcome;
	}
	const outcome = await whenRecovered(workflows, tally);
	const endedAt = performance.now();
	return {
		events: count,
		'ms an event': (endedAt - started) / count,
		retried: sent.filter(({ attempts }) => attempts.length > 1).length,
		'given up': sent.filter(({ delivered }) => !delivered).length,
		...outcome,
	};
}

async function publishForBurst(tenant, options) {
	const workflows = [];
	while (workflows.length < WORKFLOWS)
		workflows.push(await tenant.publish(['subscription-updated'], options));
	return workflows;
}

module.exports = { burst, publishForBurst };
