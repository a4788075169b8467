const { collection } = require('../simulator/routes/replies');
const { startOtherSystem } = require('../support/stream');
const { ACTION } = require('../support/workflows');
const { useTenant } = require('./useTenant');

let tenant, n8n, simulator;
useTenant((connected) => ({ n8n, simulator } = tenant = connected));

const customer = (index) => simulator.data.customers[index];

describe('Simplify keeps what matters', () => {
	test("a voided invoice shows its replacement, and is found by the replacement's date", async () => {
		const amendment = {
			id: 'G2',
			invoiceDate: '2026-03-02T00:00:00Z',
			totalCharges: 1076.61,
			amendsOf: 'G1',
		};
		const voided = {
			id: 'G1',
			invoiceDate: '2026-02-08T00:00:00Z',
			totalCharges: 5000,
			documentType: 'void_note',
			amendments: [amendment],
		};
		simulator.api.fail(/invoices/, collection([voided]));
		expect(await tenant.rows('invoice.getAll', { filters: { from: '2026-03-01' } })).toMatchObject([
			voided,
		]);
	});

	test("an order's audit record shows what was ordered, and that its changes are unknown", async () => {
		const customizedData = [{ key: 'Quantity-0', value: '25' }];
		const record = {
			operationDate: new Date(Date.now() - 1000).toISOString(),
			resourceNewValue: '{}',
			customizedData,
		};
		simulator.api.fail(/auditrecords/, collection([record]));
		expect(await tenant.rows('auditRecord.getAll')).toMatchObject([
			{ customizedData, changes: [], changesKnown: false },
		]);
	});

	test('a subscription shows its scheduled actions, and a referral its consent and expiry', async () => {
		const scheduledActions = [
			{ scheduleType: 'TermEnd', actionType: 'RenewToExtendedServiceTerm' },
		];
		simulator.api.fail(/subscriptions/, collection([{ id: 'a', scheduledActions }]));
		expect(await tenant.rows('subscription.getAll', { customerId: customer(0).id })).toMatchObject([
			{ scheduledActions },
		]);

		const referral = {
			consent: { consentToContact: false },
			expirationDateTime: '2027-01-01T00:00:00Z',
		};
		simulator.referrals.fail(/./, { json: { value: [referral] } });
		const credentials = await n8n.connect(simulator, { host: 'referrals' });
		expect(await tenant.rows('referral.getAll', {}, { credentials })).toEqual([referral]);
	});

	test("another system's properties keep their case, in the output and when written back", async () => {
		const other = await startOtherSystem(simulator, ['invoice-ready']);
		const properties = (other.registration.properties = { OwnerTeam: 'Billing', X: '1' });
		await tenant
			.publish(['test-created'], { ifRegisteredElsewhere: 'share' })
			.finally(() => other.stop());
		expect([simulator.registration.properties, (await tenant.registration()).properties]).toEqual([
			properties,
			properties,
		]);
	});

	test("the summary's notice keeps currencies apart", async () => {
		const types = await (await n8n.fetch('/types/nodes.json')).json();
		const { properties } = types.find(({ name }) => name === ACTION);
		expect(properties.find(({ name }) => name === 'partnerTotalNotice').displayName).toContain(
			"each 'currencyCode' separately",
		);
	});
});
