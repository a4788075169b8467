const { fault } = require('../simulator/routes/replies');
const { quoteFor } = require('../support/carts');
const { until } = require('../support/wait');
const { action, manual } = require('../support/workflows');
const { useTenant } = require('./useTenant');

let tenant, n8n, simulator;
useTenant((connected) => ({ n8n, simulator } = tenant = connected));

function addSeats({ id: customerId, licenses }, settings) {
	const parameters = {
		customerId,
		subscriptionId: licenses.id,
		change: 'add',
		quantity: 1,
		previewInEditor: false,
	};
	const more = { credentials: tenant.credentials, waitBetweenTries: 300, ...settings };
	return n8n.run(manual([action('subscription.changeQuantity', parameters, more)]));
}

test.each([
	['a refused try plans anew', ['conflict'], [{ applied: true, before: 13, after: 14 }], 14],
	['a try that may have arrived claims nothing', ['ignored'], [], 13],
])(
	'when another execution adds a seat before Retry On Fail, %s',
	async (_, quirks, rows, total) => {
		const [customer] = simulator.data.customers;
		customer.licenses.quantity = 12;
		simulator.writeQuirks = quirks;
		const retrying = addSeats(customer, { retryOnFail: true, maxTries: 2, waitBetweenTries: 5000 });
		await until('the first try', () => simulator.api.seen(/^PATCH/).length > 0);
		expect((await addSeats(customer, {})).rows('Action')).toMatchObject([
			{ applied: true, after: 13 },
		]);
		expect([(await retrying).rows('Action'), customer.licenses.quantity]).toMatchObject([
			rows,
			total,
		]);
	},
);

/** The write is made and answered with a 504, and every later read fails. */
function breakAfterTheWrite() {
	simulator.writeQuirks = ['timedOutButMade'];
	simulator.api.latency = ({ method }) =>
		void (method !== 'GET' && simulator.api.fail(/^GET/, fault(503, 800003, 'Down.')));
}
const RETRYING = { retryOnFail: true, maxTries: 2, waitBetweenTries: 0 };

test('the last error of a seat change says that an earlier try may have made it', async () => {
	const [, customer] = simulator.data.customers;
	breakAfterTheWrite();
	const { error } = await addSeats(customer, RETRYING);
	expect([error.message, error.description, customer.licenses.quantity]).toEqual([
		expect.stringContaining('has not confirmed the quantity 13'),
		expect.stringContaining('may have been made'),
		13,
	]);
});

test('so does that of a checkout', async () => {
	const [{ id: customerId }] = simulator.data.customers;
	const [{ cartId }] = await tenant.rows('cart.create', quoteFor(customerId));
	breakAfterTheWrite();
	const parameters = { customerId, cartId, maxTotal: 1000, previewInEditor: false };
	const settings = { ...RETRYING, credentials: tenant.credentials };
	const { error } = await n8n.run(manual([action('cart.checkout', parameters, settings)]));
	expect([error.message, error.description, simulator.api.seen(/checkout$/).length]).toEqual([
		expect.stringContaining('has not confirmed the checkout'),
		expect.stringContaining('Do not make a new cart'),
		1,
	]);
});
