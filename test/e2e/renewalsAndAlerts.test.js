const { dayIn, guid } = require('../simulator/data');
const { fault } = require('../simulator/routes/replies');
const { useTenant } = require('./useTenant');

let tenant, n8n, simulator;
useTenant((connected) => ({ n8n, simulator } = tenant = connected));

const EVERYONE = { scope: 'allCustomers', returnAll: true };
const outline = (rows) =>
	rows.map(({ customerName, error }) => `${customerName}${error ? ' error' : ''}`);

test('subscriptions of all customers are filtered by status, term and days left', async () => {
	const [contoso, fabrikam, northwind, , müller, woodgrove] = simulator.data.customers.map(
		({ licences }) => licences,
	);
	Object.assign(fabrikam, { commitmentEndDate: dayIn(30), termDuration: 'P12M' });
	Object.assign(northwind, { commitmentEndDate: dayIn(31) });
	Object.assign(müller, { commitmentEndDate: dayIn(0), termDuration: 'P1M' });
	Object.assign(woodgrove, { commitmentEndDate: dayIn(1), status: 'suspended' });
	const list = (filters) => tenant.rows('subscription.getAll', { ...EVERYONE, filters });

	const rows = await list({ status: 'active', termDuration: 'P1Y', termEndsWithinDays: 30 });
	expect(outline(rows)).toEqual(['Contoso', 'Fabrikam', 'Tailspin Toys error']);
	expect(rows[0]).toMatchObject({
		termEndsAt: `${contoso.commitmentEndDate.slice(0, 10)}T23:59:59.000Z`,
		atTermEnd: 'renews',
	});
	expect(outline(await list({ termEndsWithinDays: 0 }))).toEqual([
		'Tailspin Toys error',
		'Müller & Söhne',
	]);
});

test('a missing role on one customer does not end the sweep of licences', async () => {
	simulator.api.fail(new RegExp(simulator.data.customers[0].id), fault(403, 900308, 'No role.'));
	const rows = await tenant.rows('license.getAll', {
		...EVERYONE,
		filters: { onlyUnassigned: true },
	});
	expect(outline(rows)).toEqual([
		'Contoso error',
		'Fabrikam',
		'Northwind Traders',
		'Tailspin Toys error',
		'Müller & Söhne',
		'Woodgrove Bank',
	]);
	expect(rows[0].error).toContain('GDAP role');
});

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

describe('a referral', () => {
	let credentials;
	beforeAll(async () => (credentials = await n8n.connect(simulator, { host: 'referrals' })));
	const update = (index, parameters) => [
		'referral.update',
		{ referralId: simulator.data.referrals[index].id, ...parameters },
		{ credentials },
	];

	test.each([
		[0, 'decline', 'Declined'],
		[1, 'won', 'Won'],
		[3, 'lost', 'Lost'],
	])(
		'%i is closed by "%s" only outside a preview, and for good',
		async (index, outcome, substatus) => {
			expect(await tenant.rows(...update(index, { outcome }))).toMatchObject([
				{ applied: false, isPreview: true },
			]);
			expect(simulator.referrals.seen(/^PATCH/)).toEqual([]);
			const closing = update(index, {
				outcome,
				previewInEditor: false,
				options: { statusReason: 'Why' },
			});
			expect(await tenant.rows(...closing)).toMatchObject([
				{ applied: true, status: 'Closed', substatus, statusReason: 'Why' },
			]);
			expect(await tenant.rows(...closing)).toMatchObject([{ applied: false }]);
			expect(await tenant.failure(...update(index, { outcome: 'accept' }))).toMatch(
				/is closed.*final/,
			);
			expect(simulator.referrals.seen(/^PATCH/)).toHaveLength(1);
		},
	);

	test('is not called accepted unless it reads so', async () => {
		simulator.referrals.fail(/^PATCH/, { status: 204 }, 1);
		expect(await tenant.failure(...update(4))).toMatch(/still "new, pending"/);
	});

	test('that somebody else accepts meanwhile is not called applied', async () => {
		const referral = simulator.data.referrals[4];
		simulator.referrals.latency = ({ method }) =>
			void (
				method === 'PATCH' && Object.assign(referral, { status: 'Active', substatus: 'Accepted' })
			);
		simulator.referrals.fail(/^PATCH/, { status: 412 });
		expect(await tenant.failure(...update(4))).toMatch(/Nothing was changed/);
	});
});

test('a budget that only the reply shows is a failure', async () => {
	const customerId = simulator.data.customers[0].id;
	simulator.api.fail(/^PATCH/, { json: { amount: 9 } });
	expect(await tenant.failure('usageBudget.set', { customerId, amount: 9 })).toMatch(
		/it shows "100"/,
	);
});
