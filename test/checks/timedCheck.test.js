const { uniqueTime } = require('../simulator/events');
const {
	CATCH_UP,
	EVERY_MINUTE,
	REGISTRATION,
	SHOWS_CHECKS,
	changesOf,
	happen,
	nextCheck,
} = require('../support/checks');
const { IS_OLDEST_HOST } = require('../support/install');
const { startN8n } = require('../support/n8n');
const { until } = require('../support/wait');
const { chain, trigger, urlOf, webhookIdOf } = require('../support/workflows');
const { TIME_LIMIT, expectToReceive, scenariosIn } = require('./scenario');

const [INVOICE, SUBSCRIPTION] = ['invoice-ready', 'subscription-updated'];
const SHARE = { ...EVERY_MINUTE, ifRegisteredElsewhere: 'share' };

let n8n, secondN8n;
beforeAll(async () => {
	[n8n, secondN8n] = await Promise.all([startN8n({ env: SHOWS_CHECKS }), startN8n()]);
}, TIME_LIMIT);
afterAll(() => Promise.all([n8n.stop(), secondN8n.stop()]));
const scenario = scenariosIn(() => n8n);

const writesOf = ({ api }) => api.seen(/^(POST|PUT) /);

scenario(
	'when the lead goes without leaving, the others get their events again, and say when they could not',
	async (tenant, simulator) => {
		const credentials = await n8n.connect(simulator);
		const lead = await tenant.publish([INVOICE], { credentials });
		const member = await tenant.publish([INVOICE], EVERY_MINUTE);
		await n8n.rest('DELETE', `/credentials/${Object.values(credentials)[0].id}`);
		await n8n.unpublish(lead);

		await until('its report', async () => (await n8n.failures(member)).length > 0, {
			timeout: 150_000,
		});
		expect(simulator.registration.webhookUrl).toContain(urlOf(n8n, member));
		await simulator.dispatcher.deliver(happen(simulator, INVOICE));
		expect([await n8n.events(member, 1), await n8n.failures(member)]).toMatchObject([
			[{}],
			[expect.stringMatching(/from .* UTC to .* UTC.*did not lead to this trigger/)],
		]);
	},
);

scenario(
	'an edit is published while Partner Center never answers, listens on, and reports what it had to wait for',
	async (tenant, simulator) => {
		const workflow = await tenant.publish([INVOICE], EVERY_MINUTE);
		const open = [];
		simulator.api.fail(/registration/, (response) => open.push(response));
		await n8n.edit(workflow, { events: [INVOICE, 'test-created'] });
		await simulator.dispatcher.deliver(happen(simulator, INVOICE));
		expect(await n8n.events(workflow, 1)).toHaveLength(1);

		simulator.api.heal();
		for (const response of open) response.destroy();
		await until('its report', async () => (await n8n.failures(workflow)).length > 0, {
			timeout: 150_000,
		});
		expect([simulator.registration.webhookEvents.length, await n8n.failures(workflow)]).toEqual([
			2,
			[expect.stringContaining('did not lead to this trigger')],
		]);
	},
);

scenario(
	'a refused credential is reported once, and the trigger keeps listening',
	async (tenant, simulator) => {
		const workflow = await tenant.publish([INVOICE], CATCH_UP);
		simulator.entra.revokeSessions();
		await nextCheck(n8n, workflow);
		expect(await n8n.failures(workflow)).toEqual([expect.stringMatching(/sign-in.*reconnect/)]);
		await expectToReceive(n8n, simulator, [workflow]);
	},
);

scenario('a check renews the token', async (tenant, simulator) => {
	const workflow = await tenant.publish([INVOICE], CATCH_UP);
	simulator.entra.expireAccessTokens();
	// Partner Center then sees nothing for a while, though the check has not ended.
	simulator.login.latency = () => 7000;
	await nextCheck(n8n, workflow);
	expect(simulator.api.seen(REGISTRATION).at(-1).status).toBe(200);
	expect(await n8n.executionIds(workflow)).toEqual([]);
});

scenario('an outage of three checks is reported', async (tenant, simulator) => {
	const workflow = await tenant.publish([INVOICE], CATCH_UP);
	simulator.api.fail(/./, { status: 503 });
	for (let checks = 0; checks < 3; checks++) await nextCheck(n8n, workflow);
	expect(await n8n.failures(workflow)).toEqual([expect.stringMatching(/Partner Center failed/)]);
});

scenario(
	'without a registration or a signer, catching up alone brings the events with details',
	async (tenant, simulator) => {
		happen(simulator, INVOICE);
		happen(simulator, SUBSCRIPTION);
		const workflow = await tenant.publish([INVOICE, SUBSCRIPTION, 'subscription-renewed'], {
			...CATCH_UP,
			manageRegistration: false,
			includeDetails: true,
			trustedRoots: '',
		});
		const happened = [happen(simulator, INVOICE), happen(simulator, SUBSCRIPTION)];
		happen(simulator, 'referral-created');
		happen(simulator, SUBSCRIPTION);
		simulator.data.auditRecords.at(-1).operationStatus = 'failed';

		await nextCheck(n8n, workflow);
		const events = await n8n.events(workflow, 2);
		expect(changesOf(events)).toEqual(changesOf(happened));
		const [{ id: customerId, licenses }] = simulator.data.customers;
		expect(events).toMatchObject([
			{ source: 'catchUp', eventName: INVOICE, resource: { totalCharges: 2076.63 } },
			{
				source: 'catchUp',
				customerId,
				customerName: 'Contoso',
				subscriptionId: licenses.id.toLowerCase(),
				resource: { quantity: 12 },
				auditRecord: { changes: [{ field: 'quantity', before: 5, after: 12 }] },
			},
		]);
		await nextCheck(n8n, workflow);
		expect(await n8n.executionIds(workflow)).toHaveLength(2);
		expect(simulator.api.seen(/webhooks/)).toEqual([]);
	},
);

scenario(
	'a delivered event makes no second execution, and a rename keeps the starting point',
	async (tenant, simulator) => {
		const workflow = await tenant.publish([INVOICE, SUBSCRIPTION], CATCH_UP);
		const delivered = happen(simulator, SUBSCRIPTION);
		await simulator.dispatcher.deliver(delivered);
		await nextCheck(n8n, workflow);
		expect(await n8n.executionIds(workflow)).toHaveLength(1);

		const lost = [happen(simulator, INVOICE), happen(simulator, SUBSCRIPTION)];
		await n8n.edit(workflow, {}, { name: 'Renamed' });
		await nextCheck(n8n, workflow);
		expect(changesOf(await n8n.events(workflow, 3))).toEqual(changesOf([delivered, ...lost]));
	},
);

scenario('a refused publish says why, and its timer does nothing', async (tenant, simulator) => {
	expect(await n8n.tryToPublish(await tenant.draft(['subscription-renewed'], CATCH_UP))).toMatch(
		/'Catch Up' can recover none of the chosen events/,
	);

	// This one has been published before, so its timer has all that it needs to act.
	const workflow = await tenant.publish([INVOICE], CATCH_UP);
	// Publishing again counts as an edit, which waits only a few seconds for a refusal. So let n8n calm down first.
	await nextCheck(n8n, workflow);
	await n8n.unpublish(workflow);
	simulator.registration = { webhookUrl: 'https://tool.example/', webhookEvents: [INVOICE] };
	expect(await n8n.tryToPublish(workflow)).toMatch(/tool\.example.* holds it/);
	simulator.registration = undefined;
	happen(simulator, INVOICE);
	// An older host starts no timer then, so the same check of another trigger stands in for it.
	const neighbour = await tenant.publish([INVOICE], { ...EVERY_MINUTE, manageRegistration: false });
	await nextCheck(n8n, IS_OLDEST_HOST ? neighbour : workflow);
	expect([simulator.registration, await n8n.executionIds(workflow)]).toEqual([undefined, []]);
});

scenario(
	'a second n8n is refused, even with a copy of the workflow, and the first is untouched',
	async (tenant, simulator) => {
		const workflows = [
			await tenant.publish([INVOICE], SHARE),
			await tenant.publish([INVOICE], SHARE),
		];
		const credentials = await secondN8n.connect(simulator);
		const copy = trigger(simulator, [INVOICE], { ...SHARE, credentials });
		copy.webhookId = webhookIdOf(workflows[0]);
		const earlierWrites = writesOf(simulator).length;
		expect(await secondN8n.tryToPublish(await secondN8n.create(chain([copy])))).toMatch(
			/another n8n at .* holds it.*Two n8ns cannot share it.*'Catch Up'/,
		);
		expect(writesOf(simulator)).toHaveLength(earlierWrites);

		await n8n.edit(workflows[0], { events: [INVOICE, SUBSCRIPTION] });
		await nextCheck(n8n, ...workflows);
		await expectToReceive(n8n, simulator, workflows);
	},
);

scenario(
	'when a second n8n replaces the first, the first reports it and does not fight',
	async (tenant, simulator) => {
		const first = await tenant.publish([INVOICE], SHARE);
		const credentials = await secondN8n.connect(simulator);
		const second = await secondN8n.publish(
			chain([trigger(simulator, [INVOICE], { credentials, ifRegisteredElsewhere: 'replace' })]),
		);
		await nextCheck(n8n, first);
		expect(await n8n.failures(first)).toEqual([expect.stringContaining('another n8n at')]);
		await expectToReceive(secondN8n, simulator, [second]);
	},
);

scenario(
	"two customers' events with one timestamp are two, delivered or recovered",
	async (tenant, simulator) => {
		const DAP = 'dap-admin-relationship-terminated';
		const workflow = await tenant.publish([DAP], CATCH_UP);
		const time = uniqueTime();
		const customers = simulator.data.customers.slice(0, 4);
		const bodies = customers.map((customer) =>
			happen(simulator, DAP, { customer, time, audit: {} }),
		);
		for (const body of bodies.slice(2)) await simulator.dispatcher.deliver(body);
		await nextCheck(n8n, workflow);
		for (const body of bodies) await simulator.dispatcher.deliver(body);
		expect((await n8n.events(workflow, 4)).map(({ customerId }) => customerId).sort()).toEqual(
			customers.map(({ id }) => id).sort(),
		);
	},
);
