const fc = require('fast-check');
const { until } = require('../support/wait');
const { action, manual } = require('../support/workflows');
const { useTenant } = require('./useTenant');

let tenant, n8n, simulator;
useTenant((connected) => ({ n8n, simulator } = tenant = connected), { customerCount: 12 });

function addSeats({ id: customerId, licences }, { quantity = 1, items = 1, ...settings }) {
	const parameters = {
		customerId,
		subscriptionId: licences.id,
		change: 'add',
		quantity,
		previewInEditor: false,
	};
	const more = { credentials: tenant.credentials, waitBetweenTries: 300, ...settings };
	const input = Array(items).fill({});
	return n8n.run(manual([action('subscription.changeQuantity', parameters, more)], { input }));
}

test.each([
	['a refused try plans anew', ['conflict'], [{ applied: true, before: 13, after: 14 }], 14],
	['a try that may have arrived claims nothing', ['ignored'], [], 13],
])(
	'when another execution adds a seat before Retry On Fail, %s',
	async (_, quirks, rows, total) => {
		const [customer] = simulator.data.customers;
		customer.licences.quantity = 12;
		simulator.writeQuirks = quirks;
		const retrying = addSeats(customer, { retryOnFail: true, maxTries: 2, waitBetweenTries: 5000 });
		await until('the first try', () => simulator.api.seen(/^PATCH/).length > 0);
		expect((await addSeats(customer, {})).rows('Action')).toMatchObject([
			{ applied: true, after: 13 },
		]);
		expect([(await retrying).rows('Action'), customer.licences.quantity]).toMatchObject([
			rows,
			total,
		]);
	},
);

const QUIRKS = [
	'none',
	'conflict',
	'conflict',
	'replyLost',
	'failedButMade',
	'requestLost',
	'ignored',
];
const HISTORIES = fc.sample(
	fc.record({
		executions: fc.array(
			fc.record({
				quantity: fc.integer({ min: 1, max: 2 }),
				items: fc.integer({ min: 1, max: 2 }),
				retryOnFail: fc.boolean(),
			}),
			{ minLength: 3, maxLength: 3 },
		),
		quirks: fc.array(fc.constantFrom(...QUIRKS), { minLength: 4, maxLength: 4 }),
	}),
	{ seed: 20261221, numRuns: 11, unbiased: true },
);

test('the seats bought are those reported as applied, and at most the unconfirmed ones more', async () => {
	const customers = simulator.data.customers.slice(1);
	for (const [index, { licences }] of customers.entries())
		simulator.quirksOf.set(licences.id, [...HISTORIES[index].quirks]);
	const seen = new Set();
	// Each history has a subscription of its own, so that their waits pass side by side.
	await Promise.all(
		customers.map(async (customer, index) => {
			const reported = { applied: 0, unconfirmed: 0, refused: 0 };
			await Promise.all(
				HISTORIES[index].executions.map(async (one) => {
					const execution = await addSeats(customer, { ...one, onError: 'continueRegularOutput' });
					expect(execution.rows('Action')).toHaveLength(one.items);
					for (const { applied, error } of execution.rows('Action')) {
						const failure = /Nothing was changed/.test(error) ? 'refused' : 'unconfirmed';
						reported[applied ? 'applied' : failure] += one.quantity;
						seen.add(applied ? 'applied' : failure);
					}
				}),
			);
			const unreported = customer.licences.quantity - 12 - reported.applied;
			expect(unreported).toBeGreaterThanOrEqual(0);
			expect(unreported).toBeLessThanOrEqual(reported.unconfirmed);
		}),
	);
	expect(seen).toEqual(new Set(['applied', 'unconfirmed', 'refused']));
});
