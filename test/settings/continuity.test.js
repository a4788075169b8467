const { startN8n } = require('../support/n8n');
const { sortedIds, startOtherSystem, whileStreaming } = require('../support/stream');
const { Tenant } = require('../support/tenant');
const { inParallel, until } = require('../support/wait');
const { urlOf } = require('../support/workflows');

const NAMES = ['subscription-updated', 'invoice-ready', 'test-created'];
const [SUBSCRIPTION, INVOICE, TEST] = NAMES;
const SUBSCRIBED = [[SUBSCRIPTION, INVOICE], [INVOICE], [SUBSCRIPTION, TEST]];
const EARLY_ATTEMPTS = 4;

// These tests restart n8n, so they have one of their own, and each goes on from the one before.
let n8n, tenant, simulator, other, workflows, deduplicating, repeated;

beforeAll(async () => {
	n8n = await startN8n();
	tenant = await Tenant.connect(n8n);
	({ simulator } = tenant);
	other = await startOtherSystem(simulator, [INVOICE, TEST]);
	workflows = [];
	for (const events of SUBSCRIBED)
		workflows.push(await tenant.publish(events, { ifRegisteredElsewhere: 'share' }));

	deduplicating = await tenant.publish(['*'], { manageRegistration: false });
	repeated = simulator.createEvent(TEST);
	await tenant.deliver(deduplicating, repeated);
});

afterAll(() => Promise.all([n8n.stop(), simulator.stop(), other.stop()]));

const leadOf = () =>
	workflows.find((workflow) => simulator.registration.webhookUrl.startsWith(urlOf(n8n, workflow)));

async function expectEachOnce(sent) {
	expect(sent.filter(({ delivered }) => !delivered)).toEqual([]);
	const ids = new Set(sortedIds(sent));
	for (const [index, workflow] of workflows.entries()) {
		const received = sortedIds(await n8n.events(workflow)).filter((id) => ids.has(id));
		expect(received).toEqual(sortedIds(sent, SUBSCRIBED[index]));
	}
	expect(other.received.filter((id) => ids.has(id)).sort()).toEqual(
		sortedIds(sent, [INVOICE, TEST]),
	);
}

let edits = 0;

/** Any change to a trigger's parameters makes n8n take its route down and put it up again. */
function edit(workflow) {
	const { options } = workflow.nodes[0].parameters;
	return n8n.edit(workflow, {
		options: { ...options, relayBaseUrl: n8n.url + ' '.repeat(++edits) },
	});
}

/** The lead is unpublished while the others are edited, and is published again at the end. */
async function streamThroughChanges({ atOnce }) {
	simulator.api.latency = ({ path }) => (path.startsWith('/webhooks') ? 300 : 0);
	const lead = leadOf();
	const change = async () => {
		await n8n.unpublish(lead);
		await until('another lead', () => leadOf() !== lead);
		await inParallel(
			workflows.filter((one) => one !== lead),
			atOnce,
			edit,
		);
		await n8n.publish(lead);
	};
	const { pauseAfter } = simulator.dispatcher;
	const sent = await whileStreaming(simulator, NAMES, () => {
		const changes = change();
		// How long n8n takes depends on the machine, so the later attempts wait for the end of the changes.
		simulator.dispatcher.pauseAfter = async (attempt) => {
			if (attempt >= EARLY_ATTEMPTS) await Promise.allSettled([changes]);
			return pauseAfter(attempt);
		};
		return changes;
	});
	simulator.dispatcher.pauseAfter = pauseAfter;
	// Without retries the changes would have fallen between the events, and shown nothing.
	expect(sent.filter(({ attempts }) => attempts.length > 1).length).toBeGreaterThan(3);
	return sent;
}

test('three workflows and a shared system get each event once, through an unpublish and edits', async () => {
	await expectEachOnce(await streamThroughChanges({ atOnce: 1 }));
});

test('the same holds after a restart, with an editor test listening and edits made at once', async () => {
	await n8n.process.restart();
	const guest = await tenant.draft(['referral-created']);
	await n8n.start(guest);
	await expectEachOnce(await streamThroughChanges({ atOnce: 2 }));

	const { eventId, attempts } = await simulator.emit('referral-created');
	expect(attempts).toHaveLength(1);
	expect(await n8n.events(guest, 1)).toMatchObject([{ eventId }]);
	await until(
		'the test to leave',
		() => !simulator.registration.webhookEvents.includes('referral-created'),
	);
});

test('a delivery that is repeated after a restart passes no item on', async () => {
	await tenant.deliver(deduplicating, repeated);
	const executions = await n8n.executions(deduplicating, 2);
	expect(executions.map(({ rows }) => rows('Trigger').length)).toEqual([1, 0]);
});

test('a restart during an outage keeps listening, also where n8n runs the hooks at start', async () => {
	simulator.reset();
	simulator.api.fail(/./, { status: 503 });
	simulator.login.fail(/./, { status: 503 });
	await n8n.process.restart({ N8N_USE_WORKFLOW_PUBLICATION_SERVICE: 'false' });
	await until(
		'the hooks to run',
		() => n8n.process.log.split('keeps listening').length > workflows.length,
	);

	const ownOnly = await simulator.emit(SUBSCRIPTION);
	await expectEachOnce([ownOnly]);
	// The other system's address cannot be confirmed yet, so its event is asked for again.
	const attempts = [];
	const alsoShared = simulator.dispatcher.emit(INVOICE, {}, attempts);
	await until('the first attempt', () => attempts.length > 0);
	simulator.reset();
	await expectEachOnce([await alsoShared]);
	expect((await alsoShared).attempts[0].status).toBe(503);
});

test('without the publication service, a further trigger joins and leaves too', async () => {
	const workflow = await tenant.draft(['referral-created']);
	await n8n.rest('POST', `/workflows/${workflow.id}/activate`, { versionId: workflow.versionId });
	const { eventId } = await simulator.emit('referral-created');
	expect(await n8n.events(workflow, 1)).toMatchObject([{ eventId }]);
	await n8n.rest('POST', `/workflows/${workflow.id}/deactivate`, {});
	expect((await tenant.registration()).roster).toHaveLength(workflows.length);
});
