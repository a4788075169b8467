const { dayIn } = require('../simulator/data');
const { fault } = require('../simulator/routes/replies');
const { useTenant } = require('./useTenant');

let tenant, simulator;
useTenant((connected) => ({ simulator } = tenant = connected));

const EVERYONE = { scope: 'allCustomers', returnAll: true };
const outline = (rows) =>
	rows.map(({ customerName, error }) => `${customerName}${error ? ' error' : ''}`);

test('subscriptions of all customers are filtered by status, term and days left', async () => {
	const [contoso, fabrikam, northwind, , müller, woodgrove] = simulator.data.customers.map(
		({ licenses }) => licenses,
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

test('a missing role on one customer does not end the sweep of licenses', async () => {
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
