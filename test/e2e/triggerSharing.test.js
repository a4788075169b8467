const { Host } = require('../simulator/server');
const { sortedIds, startOtherSystem } = require('../support/stream');
const { until } = require('../support/wait');
const { chain, node, urlOf, webhookIdOf } = require('../support/workflows');
const { useTenant } = require('./useTenant');

let tenant, n8n, simulator;
useTenant((connected) => ({ n8n, simulator } = tenant = connected));

let other;
afterEach(() => other?.stop().finally(() => (other = undefined)));

const SHARE = { ifRegisteredElsewhere: 'share' };
const rosterIds = async () =>
	(await tenant.registration()).roster.map(({ webhookId }) => webhookId).sort();

test('ten workflows published at once all end up on the roster, and each gets its own event', async () => {
	simulator.api.latency = () => 300;
	const names = simulator.eventNames.slice(0, 10);
	const workflows = await Promise.all(names.map((name) => tenant.publish([name])));
	expect(await rosterIds()).toEqual(workflows.map(webhookIdOf).sort());
	expect([...simulator.registration.webhookEvents].sort()).toEqual([...names].sort());
	for (const [index, name] of names.entries()) {
		const { eventId } = await simulator.emit(name);
		expect(await n8n.events(workflows[index], 1)).toMatchObject([{ eventId }]);
	}
});

test('25 triggers each get an event once, and one more is refused', async () => {
	const workflows = await Promise.all(Array.from({ length: 25 }, () => tenant.publish(['*'])));
	const full = simulator.registration;
	expect(await n8n.tryToPublish(await tenant.draft(['invoice-ready']))).toMatch(
		/25 published triggers already share.*Unpublish one/,
	);
	expect(simulator.registration).toEqual(full);

	const { eventId } = await simulator.emit('invoice-ready');
	for (const workflow of workflows)
		expect(sortedIds(await n8n.events(workflow, 1))).toEqual([eventId]);
});

test('the last leaver gives a shared registration back exactly', async () => {
	other = await startOtherSystem(simulator, ['test-created', 'invoice-ready']);
	const first = await tenant.publish(['subscription-updated'], SHARE);
	const second = await tenant.publish(['invoice-ready']);
	expect(await tenant.registration()).toMatchObject({
		roster: [
			{
				webhookId: webhookIdOf(first),
				isLead: true,
				isTest: false,
				events: ['subscription-updated'],
			},
			{ webhookId: webhookIdOf(second), isLead: false, isTest: false, events: ['invoice-ready'] },
		],
		sharedWith: { url: `${other.url}/hook`, events: ['invoice-ready', 'test-created'] },
	});
	await Promise.all([n8n.unpublish(first), n8n.unpublish(second)]);
	const { webhookEvents, ...rest } = other.registration;
	expect(simulator.registration).toMatchObject(rest);
	expect(JSON.parse(simulator.api.seen(/^PUT/).at(-1).body).WebhookEvents).toEqual(webhookEvents);
});

test('when the other system fails, Partner Center tries again and the workflow still runs once', async () => {
	other = await startOtherSystem(simulator, ['invoice-ready']);
	const workflow = await tenant.publish(['invoice-ready'], SHARE);
	other.fail(/./, { status: 500 }, 2);
	const { attempts, eventId } = await simulator.emit('invoice-ready');
	expect(attempts.map(({ status }) => status)).toEqual([503, 503, 200]);
	expect([other.received, sortedIds(await n8n.events(workflow, 1))]).toEqual([
		[eventId],
		[eventId],
	]);
	expect(n8n.log()).not.toContain('hush');
});

test('replace takes the registration, and logs what it replaced', async () => {
	other = await startOtherSystem(simulator, ['invoice-ready']);
	await tenant.publish(['test-created'], { ifRegisteredElsewhere: 'replace' });
	expect(await tenant.registration()).toMatchObject({
		webhookEvents: ['test-created'],
		sharedWith: null,
	});
	expect(n8n.log()).toContain(
		`replaced the registration of ${other.url}/hook, which had the events invoice-ready`,
	);
});

test('a replay with an edited query reaches no address that the registration does not name', async () => {
	other = await startOtherSystem(simulator, ['invoice-ready']);
	const bystander = await new Host(() => ({})).start();
	const plainWebhook = await n8n.publish(
		chain([
			node(
				'Webhook',
				'n8n-nodes-base.webhook',
				{ httpMethod: 'POST', path: 'plain' },
				{ typeVersion: 2, webhookId: 'plain' },
			),
		]),
	);
	const lead = await tenant.publish(['invoice-ready'], SHARE);
	const { body } = await simulator.emit('invoice-ready');

	const asShared = (url) => ({ s: Buffer.from(url).toString('base64url') });
	const edits = [
		asShared(bystander.url),
		asShared(`${other.url}/admin`),
		asShared(`${n8n.url}/webhook/plain`),
		asShared(simulator.registration.webhookUrl),
		...[
			'plain',
			'plain?',
			'plain#',
			'../webhook/plain',
			`@127.0.0.1:${new URL(bystander.url).port}/`,
		].map((id) => ({ m: `pra~n${id}~` })),
	];
	for (const edit of edits) {
		const url = new URL(simulator.registration.webhookUrl);
		for (const [name, value] of Object.entries(edit)) url.searchParams.set(name, value);
		const { status } = await tenant.deliver(url.href, body, {
			...simulator.pki.sign(body),
			'x-forwarded-host': new URL(bystander.url).host,
		});
		expect([200, 503]).toContain(status);
	}
	await Promise.all([bystander.stop(), n8n.unpublish(plainWebhook)]);
	expect(bystander.requests).toEqual([]);
	expect(other.requests).toHaveLength(1);
	expect(
		[await n8n.executionIds(plainWebhook), await n8n.executionIds(lead)].map(
			({ length }) => length,
		),
	).toEqual([0, 1]);
});

test('a member whose route is gone is taken off at the next change', async () => {
	const [lead, member] = [
		await tenant.publish(['invoice-ready']),
		await tenant.publish(['test-created']),
	];
	const beforeLeaving = simulator.registration;
	await n8n.unpublish(lead);
	simulator.registration = beforeLeaving;
	const newcomer = await tenant.publish(['test-created']);
	expect(await rosterIds()).toEqual([member, newcomer].map(webhookIdOf).sort());
	expect(simulator.registration.webhookUrl).toContain(urlOf(n8n, member));
});

test('a test of a published trigger leaves the published one in place', async () => {
	const workflow = await tenant.publish(['invoice-ready']);
	const published = simulator.registration.webhookUrl;
	await n8n.start(workflow);
	expect((await tenant.registration()).roster).toMatchObject([
		{ isLead: true, isTest: false },
		{ isLead: false, isTest: true },
	]);
	await n8n.stopListening(workflow);
	await until('the test to leave', () => simulator.registration.webhookUrl === published);
});

test('create and update do not cut off live triggers unless the user says so', async () => {
	await tenant.publish(['invoice-ready']);
	const { webhookUrl } = simulator.registration;
	const elsewhere = { webhookUrl: 'https://tool.example/hook', events: ['test-created'] };
	for (const attempt of [
		['registration.create', elsewhere],
		['registration.update', elsewhere],
		['registration.update', { events: ['test-created'] }],
	]) {
		expect(await tenant.failure(...attempt)).toMatch(/would cut them off.*Disconnect Triggers/);
	}
	expect(
		await tenant.rows('registration.update', { events: ['invoice-ready', 'test-created'] }),
	).toMatchObject([{ webhookUrl }]);
	expect(
		await tenant.rows('registration.update', {
			...elsewhere,
			options: { disconnectTriggers: true },
		}),
	).toMatchObject([{ webhookUrl: elsewhere.webhookUrl, roster: [] }]);
});
