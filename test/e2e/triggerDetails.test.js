const { IDS } = require('../simulator/events');
const { useTenant } = require('./useTenant');

let tenant, n8n, simulator;
useTenant((connected) => ({ n8n, simulator } = tenant = connected));

async function detailsOf(workflow, eventName) {
	const { eventId, attempts } = await simulator.emit(eventName);
	expect(attempts).toMatchObject([{ status: 200 }]);
	return (await n8n.events(workflow, 1)).find((event) => event.eventId === eventId);
}

test('each kind of event gets its resource, its customer and its audit record', async () => {
	const referrals = await n8n.connect(simulator, { host: 'referrals' });
	const workflow = await tenant.publish(['*'], {
		includeDetails: true,
		credentials: { ...tenant.credentials, ...referrals },
	});
	const [{ id: customerId }] = simulator.data.customers;
	const ofContoso = { customerId, customerName: 'Contoso' };
	const expected = {
		'subscription-updated': {
			...ofContoso,
			resource: { quantity: 12 },
			auditRecord: {
				resourceOldValue: { quantity: 5 },
				changes: [{ field: 'quantity', before: 5, after: 12 }],
			},
		},
		'invoice-ready': { resource: { totalCharges: 2076.63 }, auditRecord: null },
		'reseller-relationship-accepted-by-customer': {
			...ofContoso,
			resource: { relationshipToPartner: 'reseller' },
		},
		'complete-transfer': { ...ofContoso, resource: { id: IDS.transfer } },
		'new-commerce-migration-completed': { ...ofContoso, resource: { id: IDS.migration } },
		'new-commerce-migration-schedule-failed': { ...ofContoso, resource: { id: IDS.schedule } },
		'azure-fraud-event-detected': {
			...ofContoso,
			resource: { fraudEvents: [{ eventId: 'fraud-1' }] },
			summary: expect.stringMatching(/Azure subscription: .+, for .* \(\S+\.onmicrosoft\.com\)/),
		},
		'granular-admin-relationship-approved': { ...ofContoso, resource: { id: IDS.relationship } },
		'usagerecords-thresholdExceeded': {
			resource: { customers: [{ ...ofContoso, budget: { amount: 100 } }] },
		},
		'referral-created': { resource: { name: 'Deal 0' } },
		'dap-admin-relationship-approved': { resource: null, auditRecord: null },
	};
	for (const [eventName, details] of Object.entries(expected)) {
		const event = await detailsOf(workflow, eventName);
		expect(event).toMatchObject({ eventName, ...details });
		expect(event.detailsError).toBeUndefined();
		expect(JSON.stringify(event)).not.toContain('first-password');
	}
});

test('a validation event gets its own record, and a referral needs its credential', async () => {
	const workflow = await tenant.publish(['test-created', 'referral-created'], {
		includeDetails: true,
	});
	const [{ correlationId }] = await tenant.rows('validationEvent.send', { waitForResult: true });
	expect(await n8n.events(workflow, 1)).toMatchObject([
		{ correlationId, resource: { correlationId } },
	]);
	expect(await detailsOf(workflow, 'referral-created')).toMatchObject({ resource: null });
});

test('a URL in a payload is never followed', async () => {
	const workflow = await tenant.publish(['*'], { includeDetails: true });
	const elsewhere = simulator.graph.url;
	const body = JSON.stringify({
		EventName: 'invoice-ready',
		ResourceUri: `${elsewhere}/v1/invoices/G000000103`,
		AuditUri: `${elsewhere}/auditrecords/..%2F..`,
	});
	await tenant.deliver(workflow, body);
	expect(await n8n.events(workflow, 1)).toMatchObject([
		{ resource: { id: 'G000000103' }, auditRecord: null },
	]);
	expect(simulator.graph.requests).toEqual([]);
});

test('a look-up that hangs or fails still gives the event, and the action can make up for it', async () => {
	const workflow = await tenant.publish(['subscription-updated'], { includeDetails: true });
	simulator.api.fail(/subscriptions/, () => {});
	simulator.api.fail(/auditrecords/, { json: null });
	const event = await detailsOf(workflow, 'subscription-updated');
	expect(event).toMatchObject({
		resource: null,
		customerName: 'Contoso',
		detailsError: expect.stringMatching(
			/Resource: No answer came in time.*\nAudit record: .*not have it yet/,
		),
	});

	simulator.reset();
	const [later] = await tenant.rows('event.getDetails', {}, { input: [event] });
	expect(later).toMatchObject({
		eventId: event.eventId,
		resource: { quantity: 12 },
		auditRecord: { changes: [{ after: 12 }] },
	});
	expect(later.detailsError).toBeUndefined();
});

test('a sign-in that has ended still gives the event', async () => {
	const workflow = await tenant.publish(['invoice-ready'], { includeDetails: true });
	simulator.entra.revokeSessions();
	expect((await detailsOf(workflow, 'invoice-ready')).detailsError).toContain('reconnect');
	// With the tokens gone, leaving could only fail.
	simulator.api.fail(/registration/, { status: 404 });
	await n8n.unpublish(workflow);
});
