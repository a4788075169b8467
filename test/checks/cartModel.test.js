const fc = require('fast-check');
const { fault } = require('../simulator/routes/replies');
const { hangUp } = require('../simulator/server');
const { PREMIUM, STANDARD, quoteFor } = require('../support/carts');
const { startN8n } = require('../support/n8n');
const { Tenant } = require('../support/tenant');
const { inParallel } = require('../support/wait');
const { action, manual } = require('../support/workflows');
const { TIME_LIMIT } = require('./scenario');

const CALLS = {
	quote: /^POST .*carts$/,
	catalogue: /availabilities/,
	cart: /^GET .*carts/,
	order: /^GET .*orders/,
};
const QUIRKS = [
	'none',
	'requestLost',
	'replyLost',
	'failedButMade',
	'conflict',
	'late',
	'repeated',
];

const REFUSED_SECOND = { 1: { code: 900121, description: 'Over the limit.' } };

const HISTORIES = fc.sample(
	fc.record({
		lines: fc.constantFrom([STANDARD], [STANDARD], [STANDARD, PREMIUM]),
		buying: fc.record({
			repeat: fc.constantFrom('replayed', 'refused'),
			listedAfter: fc.constantFrom(0, 900_000),
			orderErrors: fc.constantFrom({}, {}, REFUSED_SECOND),
		}),
		quirks: fc.array(fc.constantFrom(...QUIRKS), { minLength: 3, maxLength: 4 }),
		faults: fc.array(
			fc.record({
				call: fc.constantFrom(...Object.keys(CALLS)),
				drops: fc.boolean(),
				times: fc.integer({ min: 1, max: 3 }),
			}),
			{ minLength: 1, maxLength: 4 },
		),
		delay: fc.constantFrom(0, 300, 900),
		// Each run is in one of two n8ns, which share no memory, as workers do not.
		runs: fc.array(
			fc.record({
				host: fc.nat(1),
				maxTotal: fc.constantFrom(100, 400, 1000, 1000),
				retryOnFail: fc.boolean(),
				isAtOnce: fc.boolean(),
			}),
			{ minLength: 3, maxLength: 3 },
		),
	}),
	{ seed: 20261221, numRuns: 24, unbiased: true },
);

/** Too rare for the sample: a cart of which one order is refused, and nothing else goes wrong. */
const PARTLY_BOUGHT = {
	lines: [STANDARD, PREMIUM],
	buying: { orderErrors: REFUSED_SECOND },
	quirks: [],
	faults: [],
	delay: 0,
	runs: [100, 1000, 1000].map((maxTotal, index) => ({ host: index % 2, maxTotal })),
};

let hosts;
beforeAll(async () => void (hosts = await Promise.all([startN8n(), startN8n()])), TIME_LIMIT);
afterAll(() => Promise.all(hosts.map((host) => host.stop())));

async function play({ lines, buying, quirks, faults, delay, runs }) {
	const first = await Tenant.connect(hosts[0]);
	const { simulator } = first;
	const tenants = [first, await Tenant.connect(hosts[1], { simulator })];
	Object.assign(simulator.buying, buying);
	simulator.writeQuirks = [...quirks];
	simulator.api.latency = () => delay;
	for (const { call, drops, times } of faults)
		simulator.api.fail(CALLS[call], drops ? hangUp : fault(503, 800003, 'Down.'), times);
	const customerId = simulator.data.customers[0].id;
	const settle = { onError: 'continueRegularOutput' };

	async function checkOut(cartId, { host, maxTotal, retryOnFail }) {
		const { n8n, credentials } = tenants[host];
		const parameters = {
			customerId,
			cartId,
			maxTotal,
			previewInEditor: false,
			options: { waitSeconds: 2 },
		};
		const settings = { ...settle, credentials, retryOnFail, maxTries: 2, waitBetweenTries: 0 };
		return {
			maxTotal,
			rows: (await n8n.run(manual([action('cart.checkout', parameters, settings)]))).rows('Action'),
		};
	}
	try {
		let quote;
		while (!quote?.cartId)
			[quote] = await first.rows('cart.create', quoteFor(customerId, lines), settle);
		const running = [];
		for (const run of runs) {
			if (!run.isAtOnce) await Promise.all(running);
			running.push(checkOut(quote.cartId, run));
		}
		return { quote, results: await Promise.all(running), carts: simulator.data.carts };
	} finally {
		await simulator.stop();
	}
}

test(
	'whatever befalls a call, no order is a second one, above a cap, or hidden',
	async () => {
		const outcomes = new Set();
		for (const { quote, results, carts } of await inParallel(
			[...HISTORIES, PARTLY_BOUGHT],
			8,
			play,
		)) {
			const orders = carts.flatMap((held) =>
				held.orders.map((one) => ({ ...one, cartId: held.cart.id })),
			);
			expect(orders.filter(({ cartId }) => cartId !== quote.cartId)).toEqual([]);
			expect(new Set(orders.map(({ group }) => group)).size).toBe(orders.length);

			const allowed = results.filter(({ maxTotal }) => maxTotal >= quote.total);
			if (allowed.length === 0) expect(orders).toEqual([]);
			const rows = results.flatMap((result) => result.rows);
			for (const { applied } of results
				.filter((one) => !allowed.includes(one))
				.flatMap((one) => one.rows))
				expect(applied).not.toBe(true);

			for (const { offerId } of quote.lines) {
				const own = orders.find(({ order }) => order.lineItems[0].offerId.startsWith(offerId));
				const said = rows.filter((row) => row.offerId === offerId);
				const isTold =
					said.some(({ applied }) => applied !== false) ||
					rows.some(({ error }) => /may have been bought/.test(error));
				if (own) expect(isTold).toBe(true);
				for (const { outcome, orderId } of said) {
					if (outcome !== 'unconfirmed') expect(own !== undefined).toBe(outcome !== 'notBought');
					if (orderId) expect(orderId).toBe(own.order.id);
				}
			}
			for (const { outcome = 'error' } of rows) outcomes.add(outcome);
		}
		expect(outcomes).toEqual(
			new Set(['bought', 'alreadyBought', 'notBought', 'unconfirmed', 'error']),
		);
	},
	TIME_LIMIT,
);
