const { emittedEventIds } = require('./sqlite');
const { delay } = require('./wait');

const WORKFLOWS = 3;

/**
 * Sends `count` events at once, as after a bulk change, and waits until nothing more is executed.
 * The sender gives up on an attempt after 30 s, and tries ten times.
 */
async function burst(
	{ n8n, simulator },
	workflows,
	count,
	send = (bodies, deliver) => Promise.all(bodies.map(deliver)),
) {
	const bodies = Array.from({ length: count }, () => simulator.createEvent('subscription-updated'));
	// Signing takes this process some milliseconds an event, which are not n8n's.
	const { pki } = simulator;
	const signatures = new Map(bodies.map((body) => [body, pki.sign(body, { inOwnHeader: true })]));
	pki.sign = (body) => signatures.get(body);

	const started = performance.now();
	const sent = await send(bodies, (body) => simulator.dispatcher.deliver(body));
	let endedAt = performance.now();
	delete pki.sign;
	for (
		let [total, calmSince] = [undefined, endedAt];
		performance.now() - calmSince < 5000;
		await delay(1000)
	) {
		const { count: now } = await n8n
			.rest('GET', '/executions?limit=1')
			.catch(() => ({ count: NaN }));
		if (now === total) continue;
		if (total !== undefined) endedAt = performance.now();
		[total, calmSince] = [now, performance.now()];
	}

	const ids = new Set(sent.map(({ eventId }) => eventId));
	const outcome = { lost: 0, repeated: 0 };
	for (const workflow of workflows) {
		const received = emittedEventIds(n8n.process.folder, workflow).filter((id) => ids.has(id));
		outcome.lost += count - new Set(received).size;
		outcome.repeated += received.length - new Set(received).size;
	}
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
