const { eventIdOf } = require('../simulator/dispatcher');
const { EVENT_NAMES, IDS } = require('../simulator/events');
const { until } = require('../support/wait');
const { TRIGGER, urlOf } = require('../support/workflows');
const { useTenant } = require('./useTenant');

let tenant, n8n, simulator;
useTenant((connected) => ({ n8n, simulator } = tenant = connected));

const writes = () => simulator.api.seen(/^(POST|PUT) \/webhooks\/v1\/registration$/);

function expectedIds(name) {
	const { customers, invoices, referrals } = simulator.data;
	const customerId = customers[0].id;
	const families = [
		[/^subscription-/, { customerId, subscriptionId: customers[0].licenses.id.toLowerCase() }],
		[/^invoice-/, { invoiceId: invoices[0].id }],
		[/referral-/, { referralId: referrals[0].id }],
		[/-transfer$/, { customerId, transferId: IDS.transfer }],
		[/schedule-failed/, { customerId, scheduleId: IDS.schedule }],
		[/-migration-/, { customerId, migrationId: IDS.migration }],
		[/^granular-admin-relationship/, { customerId, relationshipId: IDS.relationship }],
		[/access-assignment/, { relationshipId: IDS.relationship, assignmentId: IDS.assignment }],
		[/by-customer$/, { customerId }],
		[/fraud/, { subscriptionId: IDS.azureSubscription }],
		[/^test-/, { correlationId: IDS.correlation }],
		[/^(dap|usagerecords|brand-new)/, {}],
	];
	return families.find(([pattern]) => pattern.test(name))[1];
}

test('every catalogued event, and one that is not, comes out as one typed item', async () => {
	simulator.eventNames.push('brand-new');
	const workflow = await tenant.publish(['*']);
	const sent = [];
	for (const name of [...EVENT_NAMES, 'brand-new']) sent.push(await simulator.emit(name));
	simulator.eventNames.pop();

	const expected = sent.map(({ eventName, eventId, body }) => {
		const raw = JSON.parse(body);
		return {
			eventId,
			eventName,
			resourceName: raw.ResourceName ?? null,
			resourceUri: raw.ResourceUri ?? null,
			auditUri: raw.AuditUri,
			auditId: raw.AuditUri?.split('/').at(-1),
			changedAt: new Date(raw.ResourceChangeUtcDate).toISOString(),
			raw,
			source: 'webhook',
			summary: expect.stringMatching(/^(?!.*(undefined|null))[A-Z].* UTC\.$/),
			...expectedIds(eventName),
		};
	});
	expect(await n8n.events(workflow, sent.length)).toEqual(expected);
});

test('publishing registers the URL and the events, and doing it twice changes nothing', async () => {
	const workflow = await tenant.publish(['invoice-ready', 'subscription-updated']);
	const first = simulator.registration;
	expect(first.webhookUrl.split('?')[0]).toBe(urlOf(n8n, workflow));
	expect([...first.webhookEvents].sort()).toEqual(['invoice-ready', 'subscription-updated']);
	await n8n.publish(workflow);
	expect(writes()).toHaveLength(1);

	await n8n.unpublish(workflow);
	expect(simulator.registration.webhookUrl.split('?')[0]).toBe(urlOf(n8n, workflow));
	expect(await tenant.registration()).toMatchObject({
		roster: [],
		webhookEvents: expect.arrayContaining(first.webhookEvents),
	});
	await n8n.publish(workflow);
	expect(simulator.registration.webhookUrl).toBe(first.webhookUrl);
});

test('a repeated delivery runs the workflow once, and needs neither a token nor the API', async () => {
	const workflow = await tenant.publish(['invoice-ready']);
	simulator.reset();
	const body = simulator.createEvent('invoice-ready');
	const replies = await Promise.all([1, 2, 3].map(() => tenant.deliver(workflow, body)));
	expect(replies.map(({ status }) => status)).toEqual([200, 200, 200]);
	expect(await n8n.events(workflow, 1)).toMatchObject([{ eventId: eventIdOf(body) }]);
	expect([...simulator.api.requests, ...simulator.login.requests]).toEqual([]);
});

test('a trigger that only receives needs no credential, and takes only its own events', async () => {
	const workflow = await tenant.publish(['invoice-ready'], {
		manageRegistration: false,
		credentials: undefined,
	});
	await tenant.deliver(workflow, simulator.createEvent('test-created'));
	const body = '{"eventName":"invoice-ready"}';
	await tenant.deliver(workflow, body, {
		...simulator.pki.sign(body),
		'content-type': 'application/octet-stream',
	});
	expect(await n8n.events(workflow, 1)).toMatchObject([
		{ eventName: 'invoice-ready', resourceUri: null },
	]);
	await n8n.unpublish(workflow);
	expect(simulator.api.requests).toEqual([]);
});

test('a sample comes at once in a test, marked, and never in production', async () => {
	const workflow = await tenant.draft(['subscription-updated'], {
		testWith: 'sample',
		includeDetails: true,
		manageRegistration: false,
	});
	await n8n.start(workflow);
	expect(await n8n.events(workflow, 1)).toMatchObject([
		{
			isSample: true,
			eventName: 'subscription-updated',
			customerName: 'Sample Customer',
			auditRecord: { changes: [{ field: 'quantity', before: 5, after: 12 }] },
		},
	]);
	await n8n.publish(workflow);
	expect((await tenant.deliver(workflow, '', { 'x-partner-center-sample': '1' })).status).toBe(401);
	expect(simulator.api.requests).toEqual([]);
});

test('a lone editor test registers, gets a real event and leaves', async () => {
	const workflow = await tenant.draft(['test-created']);
	await n8n.start(workflow);
	expect(simulator.registration.webhookUrl).toContain(urlOf(n8n, workflow, 'webhook-test'));
	const { eventId } = await simulator.emit('test-created');
	expect(await n8n.events(workflow, 1)).toMatchObject([{ eventId }]);
	await until('the test to leave', async () => (await tenant.registration()).roster.length === 0);
});

describe('the event picker', () => {
	const pick = (credentials) =>
		n8n.pick(
			'options',
			{ type: TRIGGER, parameters: {}, credentials },
			{ path: 'parameters.events', methodName: 'getEvents' },
		);

	test('shows the live list, described from the catalogue', async () => {
		simulator.api.fail(/events/, { json: ['invoice-ready', 'brand-new'] });
		expect(await pick(tenant.credentials)).toMatchObject([
			{ value: '*' },
			{ value: 'brand-new' },
			{
				value: 'invoice-ready',
				name: 'Invoice Ready',
				description: expect.stringMatching(/new invoice.*Catch Up can recover it/),
			},
		]);
	});

	test('falls back on the catalogue, and says so', async () => {
		simulator.api.fail(/events/, { status: 403 });
		for (const options of [await pick(tenant.credentials), await pick({})]) {
			expect(options).toHaveLength(EVENT_NAMES.length + 1);
			expect(options[0].description).toContain('built-in list');
		}
	});
});
