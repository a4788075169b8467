const fc = require('fast-check');
const { AUDIT_LOG, EVERY_MINUTE, changesOf, happen, nextCheck } = require('../support/checks');
const { startN8n } = require('../support/n8n');
const { Tenant } = require('../support/tenant');

const NAMES = ['invoice-ready', 'subscription-updated', 'referral-created', 'create-transfer'];
const SUBSCRIBED = [NAMES, NAMES.slice(0, 2)];
const TENANTS = 3;
const ROUNDS = ['check', 'restart', 'check', 'restart', 'check'];

const event = fc.record({
	kind: fc.constantFrom('delivered', 'lost', 'lost', 'listedLate'),
	eventName: fc.constantFrom(...NAMES),
	hasAuditUri: fc.boolean(),
	hasAuditId: fc.boolean(),
});
const step = fc.oneof(
	{ weight: 6, arbitrary: event },
	{ weight: 3, arbitrary: fc.record({ kind: fc.constant('lateWebhook'), which: fc.nat() }) },
	{ weight: 1, arbitrary: fc.record({ kind: fc.constant('edit'), which: fc.nat() }) },
);

// A check takes a minute of real time, so several seeded histories run side by side, unshrunk.
const HISTORIES = fc.sample(
	fc.array(fc.array(step, { minLength: 6, maxLength: 6 }), {
		minLength: ROUNDS.length,
		maxLength: ROUNDS.length,
	}),
	{ seed: 20261220, numRuns: TENANTS, unbiased: true },
);

let n8n;
const worlds = [];
beforeAll(async () => void (n8n = await startN8n()));
afterAll(() => Promise.all([n8n.stop(), ...worlds.map(({ simulator }) => simulator.stop())]));

async function createWorld() {
	const tenant = await Tenant.connect(n8n);
	const world = {
		simulator: tenant.simulator,
		workflows: [],
		happened: [],
		unlisted: [],
		edits: 0,
	};
	worlds.push(world);
	for (const name of NAMES) happen(world.simulator, name);
	for (const events of SUBSCRIBED)
		world.workflows.push(await tenant.publish(events, { ...EVERY_MINUTE, catchUp: true }));
}

/** The model is `happened`: whatever befalls an event, each workflow that wants it gets it once. */
async function apply(world, { kind, eventName, which, ...form }) {
	const { simulator, workflows, happened, unlisted } = world;
	if (kind === 'edit') {
		const workflow = workflows[which % workflows.length];
		const { options } = workflow.nodes[0].parameters;
		const relayBaseUrl = n8n.url + ' '.repeat(++world.edits);
		return await n8n.edit(workflow, { options: { ...options, relayBaseUrl } });
	}
	if (eventName) happened.push(happen(simulator, eventName, form));
	if (kind === 'listedLate' && eventName !== 'invoice-ready')
		unlisted.push(simulator.data.auditRecords.pop());
	const body = kind === 'delivered' ? happened.at(-1) : happened[which % happened.length];
	if (body) expect((await simulator.dispatcher.deliver(body)).delivered).toBe(true);
}

test('through deliveries, losses, checks, edits and restarts, every event is emitted once', async () => {
	const kinds = new Set(HISTORIES.flat(2).map(({ kind }) => kind));
	expect(kinds.size).toBe(5);
	for (let count = 0; count < TENANTS; count++) await createWorld();

	for (const [round, ending] of ROUNDS.entries()) {
		for (const [index, world] of worlds.entries()) {
			const listLate = () => world.simulator.data.auditRecords.push(...world.unlisted.splice(0));
			listLate();
			for (const one of HISTORIES[index][round]) await apply(world, one);
			if (round === ROUNDS.length - 1) listLate();
		}
		if (ending === 'restart') await n8n.process.restart();
		else await Promise.all(worlds.map(({ simulator }) => nextCheck(simulator, AUDIT_LOG)));
	}

	for (const { workflows, happened } of worlds) {
		for (const [index, workflow] of workflows.entries()) {
			const wanted = happened.filter((body) =>
				SUBSCRIBED[index].includes(JSON.parse(body).EventName),
			);
			const events = await n8n.events(workflow);
			expect(changesOf(events)).toEqual(changesOf(wanted));
			expect(await n8n.failures(workflow)).toEqual([]);
		}
		const sources = (await n8n.events(workflows[0])).map(({ source }) => source);
		expect(new Set(sources)).toEqual(new Set(['webhook', 'catchUp']));
	}
}, 660_000);
