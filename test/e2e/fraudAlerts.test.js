const { guid } = require('../simulator/data');
const { useTenant } = require('./useTenant');

let tenant, simulator;
useTenant((connected) => ({ simulator } = tenant = connected));

describe('fraud alerts', () => {
	const subscriptionId = guid('other entitlement');
	const resolve = (eventIds) => [
		'fraudAlert.update',
		{ subscriptionId, eventIds, status: 'Resolved', resolvedReason: 'Ignore' },
	];

	test.each([' , ', '={{ [] }}', '={{ $json.missing }}', 'unknown'])(
		'the ids %j change nothing',
		async (eventIds) => {
			expect(await tenant.failure(...resolve(eventIds))).toMatch(/every alert|has no alert/);
			expect(simulator.api.seen(/^POST/)).toEqual([]);
		},
	);

	test('a status that was not kept is a failure', async () => {
		simulator.api.fail(/^POST/, { json: [] });
		expect(await tenant.failure(...resolve('fraud-3'))).toMatch(/still shows the alert/);
	});

	test('a reason that was not kept is a failure', async () => {
		const alert = simulator.data.fraudAlerts[2];
		Object.assign(alert, { eventStatus: 'Resolved', resolvedReason: 'Fraud' });
		simulator.api.fail(/^POST/, { json: [] });
		expect(await tenant.failure(...resolve('fraud-3'))).toMatch(/with the reason "Fraud"/);
		Object.assign(alert, { eventStatus: 'Active', resolvedReason: undefined });
	});

	test('only the named one changes, even of a newer kind', async () => {
		expect(await tenant.rows(...resolve("={{ ['FRAUD-3'] }}"))).toMatchObject([
			{ eventStatus: 'Resolved', resolvedReason: 'Ignore' },
		]);
		expect(
			await tenant.rows('fraudAlert.getAll', { filters: { subscriptionId, status: 'Active' } }),
		).toMatchObject([{ eventId: 'fraud-2' }]);
	});
});
