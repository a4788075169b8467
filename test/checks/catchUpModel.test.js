const { randomUUID } = require('node:crypto');
const fc = require('fast-check');
const { CATCH_UP, SHOWS_CHECKS, changeOf, happen, nextCheck } = require('../support/checks');
const { startN8n } = require('../support/n8n');
const { Tenant } = require('../support/tenant');
const { chain, node, trigger } = require('../support/workflows');

const INVOICE = 'invoice-ready';
const NAMES = [INVOICE, 'subscription-updated', 'referral-created', 'create-transfer'];
const SUBSCRIBED = [NAMES, NAMES.slice(0, 2)];
const WORLDS = 4;
const ROUNDS = ['check', 'restart', 'check', 'restart', 'check'];
const EVENT_KINDS = ['delivered', 'lost', 'listedLate', 'inOtherTenant'];
const OWNER_KINDS = ['edit', 'editInOutage', 'swap', 'swapInOutage'];

const event = fc.record({
	kind: fc.constantFrom(...EVENT_KINDS, 'lost'),
	eventName: fc.constantFrom(...NAMES),
	hasAuditUri: fc.boolean(),
	hasAuditId: fc.boolean(),
});
const step = fc.oneof(
	{ weight: 12, arbitrary: event },
	{ weight: 5, arbitrary: fc.record({ kind: fc.constant('lateWebhook'), which: fc.nat() }) },
	{ weight: 3, arbitrary: fc.record({ kind: fc.constantFrom(...OWNER_KINDS), which: fc.nat() }) },
);

// A check takes a minute of real time, so several seeded histories run side by side, unshrunk.
const HISTORIES = fc.sample(
	fc.array(fc.array(step, { minLength: 7, maxLength: 7 }), {
		minLength: ROUNDS.length,
		maxLength: ROUNDS.length,
	}),
	{ seed: 20261220, numRuns: WORLDS, unbiased: true },
);

let n8n;
const worlds = [];
beforeAll(async () => void (n8n = await startN8n({ env: SHOWS_CHECKS })));
afterAll(() => {
	const simulators = worlds.flatMap(({ tenants }) => tenants.map(({ simulator }) => simulator));
	return Promise.all([n8n, ...simulators].map((one) => one.stop()));
});

/** Two tenants with a history, and two workflows on the first. The second workflow always fails. */
async function createWorld() {
	const tenants = [
		await Tenant.connect(n8n, { tenantId: randomUUID() }),
		await Tenant.connect(n8n, { tenantId: randomUUID() }),
	];
	const [{ simulator, credentials }, { simulator: other }] = tenants;
	Object.assign(other, { pki: simulator.pki, nextInvoiceNumber: 9000 });
	const world = { tenants, workflows: [], happened: [], unlisted: [], edits: 0 };
	worlds.push(world);
	for (const name of NAMES) for (const one of [simulator, other]) happen(one, name);
	const fails = node('Fail', 'n8n-nodes-base.stopAndError', { errorMessage: 'Billing is down' });
	for (const [index, events] of SUBSCRIBED.entries()) {
		const first = trigger(simulator, events, { ...CATCH_UP, credentials });
		world.workflows.push(await n8n.publish(chain(index === 0 ? [first] : [first, fails])));
	}
}

async function actAsOwner(world, { kind, which }) {
	const { tenants, workflows, happened } = world;
	const heals = kind.endsWith('InOutage')
		? tenants.map(({ simulator }) => simulator.api.fail(/./, { status: 503 }))
		: [];
	if (kind.startsWith('swap')) {
		tenants.reverse();
		// What the former tenant had not yet brought is no longer this trigger's.
		for (const one of happened) one.isOwed &&= one.hasCome;
		for (const workflow of workflows)
			await n8n.edit(workflow, {}, { credentials: tenants[0].credentials });
	} else {
		const workflow = workflows[which % workflows.length];
		const { options } = workflow.nodes[0].parameters;
		const relayBaseUrl = n8n.url + ' '.repeat(++world.edits);
		await n8n.edit(workflow, { options: { ...options, relayBaseUrl } });
	}
	for (const heal of heals) heal();
}

/** The model is `happened`: the events of the tenant that the trigger had at their time. */
async function apply(world, { kind, eventName, which, ...form }) {
	if (OWNER_KINDS.includes(kind)) return await actAsOwner(world, { kind, which });
	const [{ simulator }, { simulator: other }] = world.tenants;
	const { happened, unlisted } = world;
	if (kind === 'inOtherTenant') return await other.dispatcher.deliver(happen(other, eventName));
	if (eventName) {
		const body = happen(simulator, eventName, form);
		happened.push({ simulator, eventName, body, isOwed: true, hasCome: false });
	}
	if (kind === 'listedLate' && eventName !== INVOICE) {
		const record = simulator.data.auditRecords.pop();
		unlisted.push(() => simulator.data.auditRecords.push(record));
		happened.at(-1).isUnlisted = true;
	}
	const sent = kind === 'delivered' ? happened.at(-1) : happened[which % happened.length];
	return sent && (await sent.simulator.dispatcher.deliver(sent.body));
}

function listLate({ unlisted, happened }) {
	for (const list of unlisted.splice(0)) list();
	for (const one of happened) one.isUnlisted = false;
}

async function expectThePromise({ workflows, happened }) {
	for (const [index, workflow] of workflows.entries()) {
		const wanted = happened.filter(({ eventName }) => SUBSCRIBED[index].includes(eventName));
		const fired = (await n8n.events(workflow)).map(changeOf);
		const reports = (await n8n.failures(workflow)).filter((text) => text !== 'Billing is down');
		const allowed = wanted.map(({ body }) => changeOf(body));
		const owed = wanted.filter(({ isOwed }) => isOwed).map(({ body }) => changeOf(body));
		expect({
			repeated: fired.filter((change, place) => fired.indexOf(change) !== place),
			oldOrForeign: fired.filter((change) => !allowed.includes(change)),
			lostInSilence: owed.filter(
				(change) => !fired.includes(change) && !reports.some((text) => text.includes(change)),
			),
		}).toEqual({ repeated: [], oldOrForeign: [], lostInSilence: [] });
	}
}

test('every event arrives once or a report covers it, and nothing old or foreign fires', async () => {
	const kinds = new Set(HISTORIES.flat(2).map(({ kind }) => kind));
	expect(kinds.size).toBe(EVENT_KINDS.length + OWNER_KINDS.length + 1);
	for (let count = 0; count < WORLDS; count++) await createWorld();
	const workflows = worlds.flatMap((world) => world.workflows);

	for (const [round, ending] of ROUNDS.entries()) {
		await Promise.all(
			worlds.map(async (world, index) => {
				listLate(world);
				for (const one of HISTORIES[index][round]) await apply(world, one);
				if (round === ROUNDS.length - 1) listLate(world);
			}),
		);
		if (ending === 'restart') {
			await n8n.process.restart();
			continue;
		}
		await nextCheck(n8n, ...workflows);
		for (const one of worlds.flatMap(({ happened }) => happened)) one.hasCome ||= !one.isUnlisted;
	}

	for (const world of worlds) await expectThePromise(world);
	// Otherwise the histories have shown little.
	const events = (await Promise.all(workflows.map((workflow) => n8n.events(workflow)))).flat();
	expect(new Set(events.map(({ source }) => source))).toEqual(new Set(['webhook', 'catchUp']));
	expect(events.length).toBeGreaterThan(50);
}, 1_200_000);
