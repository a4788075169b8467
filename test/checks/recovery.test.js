const { CATCH_UP, SHOWS_CHECKS, changesOf, happen, nextCheck } = require('../support/checks');
const { startN8n } = require('../support/n8n');
const { installPackages } = require('../support/n8nProcess');
const { TARBALL, packCommit } = require('../support/tarball');
const { Tenant } = require('../support/tenant');
const { until } = require('../support/wait');
const { chain, counter, trigger } = require('../support/workflows');
const { TIME_LIMIT } = require('./scenario');

const FIRST_RELEASE = '2cf4c33';
const [INVOICE, SUBSCRIPTION] = ['invoice-ready', 'subscription-updated'];
const REPORT_OF_THE_MOVE = expect.stringContaining('did not lead to this trigger');

// One n8n's life: each test goes on from the one before.
let n8n, upgraded, tenant, simulator, early, workflows, missed;

beforeAll(async () => {
	n8n = await startN8n({ packages: [packCommit(FIRST_RELEASE)], env: SHOWS_CHECKS });
	[upgraded, tenant] = [await Tenant.connect(n8n), await Tenant.connect(n8n)];
	({ simulator } = tenant);
}, TIME_LIMIT);

afterAll(() => Promise.all([n8n.stop(), upgraded.simulator.stop(), simulator.stop()]));

test(
	'workflows that the first release published keep receiving after an upgrade',
	async () => {
		early = [await upgraded.publish([INVOICE]), await upgraded.publish([INVOICE])];
		await n8n.process.stop();
		installPackages(n8n.process.folder, [TARBALL]);
		await n8n.process.start();

		const { eventId } = await upgraded.simulator.emit(INVOICE);
		for (const workflow of early)
			expect(await n8n.events(workflow, 1)).toMatchObject([{ eventId, source: 'webhook' }]);
	},
	TIME_LIMIT,
);

test(
	'after a stop and a move to a new address, what was missed arrives once, and the gap is reported',
	async () => {
		// The step that the manual gives for an upgrade.
		for (const workflow of early) {
			await n8n.unpublish(workflow);
			await n8n.publish(workflow);
		}
		happen(simulator, INVOICE);
		happen(simulator, SUBSCRIPTION);
		const options = { ...CATCH_UP, credentials: tenant.credentials };
		workflows = [
			await n8n.publish(chain([trigger(simulator, [INVOICE, SUBSCRIPTION], options), counter()])),
			await n8n.publish(chain([trigger(simulator, [INVOICE, SUBSCRIPTION], options)])),
		];
		const delivered = happen(simulator, SUBSCRIPTION);
		// Its audit record appears late, or a check could bring it before its delivery does.
		const record = simulator.data.auditRecords.pop();
		await simulator.dispatcher.deliver(delivered);
		for (const workflow of workflows) await n8n.executions(workflow, 1);
		simulator.data.auditRecords.push(record);

		await n8n.process.stop();
		const { pauseAfter } = simulator.dispatcher;
		simulator.dispatcher.pauseAfter = () => 0;
		missed = [
			happen(simulator, INVOICE),
			happen(simulator, INVOICE),
			happen(simulator, SUBSCRIPTION),
			happen(simulator, SUBSCRIPTION, { hasAuditUri: false }),
			happen(simulator, SUBSCRIPTION, { hasAuditId: false }),
		];
		for (const body of missed)
			expect((await simulator.dispatcher.deliver(body)).attempts).toMatchObject(
				Array(10).fill({ status: 0 }),
			);
		simulator.dispatcher.pauseAfter = pauseAfter;

		// The hooks then outlast the timer's first tick, which must not act on the former address.
		let slowCalls = 0;
		simulator.api.latency = () => (slowCalls++ < 6 ? 15_000 : 0);
		n8n.process.port = undefined;
		n8n.url = (await n8n.process.start()).url;
		await nextCheck(n8n, ...workflows);
		missed.push(delivered);
		for (const workflow of workflows) {
			const events = await n8n.events(workflow, missed.length);
			expect(changesOf(events)).toEqual(changesOf(missed));
			expect(events.map(({ source }) => source)).toEqual(['webhook', ...Array(5).fill('catchUp')]);
			await until('its report', async () => (await n8n.failures(workflow)).length > 0, {
				timeout: 150_000,
			});
			expect(await n8n.failures(workflow)).toEqual([REPORT_OF_THE_MOVE]);
		}
		expect(simulator.registration.webhookUrl).toContain(n8n.url);
	},
	TIME_LIMIT,
);

test('the upgraded workflows have moved to the new address too', async () => {
	await until('the move', () => upgraded.simulator.registration.webhookUrl.startsWith(n8n.url));
	const { eventId } = await upgraded.simulator.emit(INVOICE);
	for (const workflow of early)
		expect((await n8n.events(workflow, 2))[1]).toMatchObject({ eventId });
});

test(
	'late webhooks and another restart repeat nothing',
	async () => {
		const deliverLate = async (bodies) => {
			for (const body of bodies)
				expect((await simulator.dispatcher.deliver(body)).delivered).toBe(true);
		};
		await deliverLate(missed.slice(0, 3));
		await n8n.process.restart();
		await deliverLate(missed);
		await nextCheck(n8n, ...workflows);
		for (const workflow of workflows) {
			expect(changesOf(await n8n.events(workflow))).toEqual(changesOf(missed));
			expect(await n8n.failures(workflow)).toEqual([REPORT_OF_THE_MOVE]);
		}
	},
	TIME_LIMIT,
);

test(
	"the workflow's own static data loses nothing to the trigger's",
	async () => {
		const countOf = async () =>
			(await n8n.rest('GET', `/workflows/${workflows[0].id}`)).staticData.global.count;
		// Executions that run side by side overwrite each other's count, so this goes on from any.
		const before = await countOf();
		await simulator.dispatcher.deliver(happen(simulator, INVOICE));
		await until('the count', async () => (await countOf()) === before + 1);
		happen(simulator, INVOICE);
		await nextCheck(n8n, ...workflows);
		await until('the next count', async () => (await countOf()) !== before + 1);
		expect(await countOf()).toBe(before + 2);
	},
	TIME_LIMIT,
);
