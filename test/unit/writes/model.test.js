const assert = require('node:assert/strict');
const { runNode } = require('../actionStandIn');
const { VirtualClock, clientWith, fc, source } = require('../helpers');
const {
	CART_TOTAL,
	CUSTOMER,
	READS,
	SENDS,
	SUBSCRIPTION,
	Service,
	cartIdOf,
} = require('./service');

const { Ledger } = source('plumbing/writes/ledger');

const HISTORIES = Number(process.env.HISTORIES ?? 1200);
const SEAT_CAP = 3;
const ACTIONS = { ends: 'Cancel', extendedTerm: 'RenewToExtendedServiceTerm' };
const ADMITS = /may have been (made|bought)|The change was made/;

const seatChange = fc
	.record({
		change: fc.constantFrom('add', 'add', 'remove', 'set'),
		seats: fc.integer({ min: 1, max: SEAT_CAP + 1 }),
	})
	.map(({ change, seats }) => ({
		subscriptionId: SUBSCRIPTION,
		change,
		quantity: change === 'set' ? 20 + seats : seats,
		when: 'now',
		maxIncrease: SEAT_CAP,
		maxDecrease: SEAT_CAP,
		options: { discardScheduledChanges: seats === 1 },
	}));
const termEnd = fc.record({
	subscriptionId: fc.constant(SUBSCRIPTION),
	atTermEnd: fc.constantFrom('renews', 'ends', 'extendedTerm'),
	maxSeats: fc.constantFrom(20, 99),
});
const checkout = fc.record({
	cartId: fc.nat(1).map(cartIdOf),
	maxTotal: fc.constantFrom(CART_TOTAL, CART_TOTAL, CART_TOTAL - 0.01),
	maxSeats: fc.constant(10),
});

const executionOf = (name, item, processes = 1) =>
	fc.record({
		name: fc.constant(name),
		items: fc.array(item, { minLength: 1, maxLength: 2 }),
		caller: fc.constantFrom('workflow', 'workflow', 'agent', 'mcp', 'loop'),
		tries: fc.integer({ min: 1, max: 3 }),
		continueOnFail: fc.boolean(),
		startsAfter: fc.constantFrom(0, 0, 5000, 20_000, 600_000),
		process: fc.nat(processes - 1),
	});

const rivalAfter = fc.option(fc.constantFrom(1, 3000, 12_000, 25_000));

const anything = fc.record({
	rivalAfter,
	executions: fc.array(
		fc.oneof(
			// Seat changes take turns in one process only, as the manual says.
			{ arbitrary: executionOf('subscription.changeQuantity', seatChange), weight: 2 },
			{ arbitrary: executionOf('subscription.setTermEnd', termEnd), weight: 1 },
			{ arbitrary: executionOf('cart.checkout', checkout, 2), weight: 1 },
		),
		{ minLength: 1, maxLength: 3 },
	),
	sendFates: fc.array(fc.constantFrom(...Object.keys(SENDS)), { maxLength: 6 }),
	readFates: fc.array(fc.constantFrom('ok', 'ok', ...Object.keys(READS)), { maxLength: 12 }),
	orderStatus: fc.constantFrom('completed', 'pending', 'error', 'pending PO upload', 'new word'),
	listedAfter: fc.constantFrom(0, 900_000),
});

const oneSeat = fc.constantFrom('add', 'add', 'remove').map((change) => ({
	subscriptionId: SUBSCRIPTION,
	change,
	quantity: 1,
	when: 'now',
	maxIncrease: SEAT_CAP,
	maxDecrease: SEAT_CAP,
}));

/** Several ask for the same seat of one subscription, and their sends show late or not at all. */
const contention = fc.record({
	rivalAfter,
	executions: fc.array(
		executionOf('subscription.changeQuantity', oneSeat).map((one) => ({ ...one, startsAfter: 0 })),
		{ minLength: 2, maxLength: 3 },
	),
	sendFates: fc.array(
		fc.constantFrom('ok', 'showsLate', 'replyLostAndLate', 'requestLost', 'failed'),
		{ minLength: 3, maxLength: 6 },
	),
	readFates: fc.constant([]),
});

const history = fc.oneof({ arbitrary: anything, weight: 4 }, { arbitrary: contention, weight: 1 });

/** Gives one request for each item, with what the user sees of it in the end. */
async function execute({ clock, service, ledgers }, execution, index) {
	const { name, caller, tries, startsAfter } = execution;
	const items = execution.items.slice(0, caller === 'workflow' ? undefined : 1);
	const requests = items.map((parameters) => ({ parameters }));
	let asker;
	async function answer(wire) {
		const own = asker;
		// Without time on the way, no two writes would ever overlap.
		if (wire.method !== 'GET') await clock.sleep(50);
		return service.answer(wire, own);
	}
	const { client } = clientWith(answer, { clock });
	const host = { connect: async () => client, ledger: ledgers[execution.process] };
	const node = {
		name,
		items: items.map((parameters) => ({ customerId: CUSTOMER, ...parameters })),
		workflowId: `workflow ${index}`,
		executionId: caller === 'mcp' ? '' : `execution ${index}`,
		isTool: caller === 'agent' || caller === 'mcp',
		continueOnFail: execution.continueOnFail,
		onItem: (item) => (asker = requests[item]),
		pause: () => clock.sleep(1000),
	};
	await clock.sleep(startsAfter);
	let result = await runNode(host, { ...node, tries: caller === 'loop' ? 1 : tries });
	// The error output leads back into the node.
	for (let runIndex = 1; caller === 'loop' && runIndex < tries; runIndex++)
		if (result.error ?? result.rows[0].error) result = await runNode(host, { ...node, runIndex });
	return requests.map((request, item) => {
		const row = result.rows.find((one) => one.item === item);
		return Object.assign(request, { caller, row, error: result.error ?? row.error });
	});
}

async function play({ executions, rivalAfter, ...fates }) {
	const clock = new VirtualClock();
	const service = new Service(clock, fates);
	if (rivalAfter) clock.after(rivalAfter, () => service.rivalAdds());
	const world = { clock, service, ledgers: [new Ledger(clock), new Ledger(clock)] };
	const running = Promise.all(executions.map((one, index) => execute(world, one, index)));
	const requests = (await clock.run(running)).flat();
	const made = service.sends.filter(({ isMade }) => isMade);
	service.settle(Infinity);
	for (const request of requests)
		request.arrived = service.sends.filter((one) => one.asker === request && !one.isRefusal);
	return { requests, service, made };
}

function checkBoughtOnceWithinCaps({ parameters, arrived }) {
	if (parameters.atTermEnd) {
		for (const { body, basis } of arrived)
			assert.ok(
				body.quantity === basis.quantity && body.quantity <= parameters.maxSeats,
				'It changes seats, or is above the cap.',
			);
		return;
	}
	const totals = new Set(arrived.map(({ body, cartId }) => body?.quantity ?? cartId));
	assert.ok(totals.size <= 1, 'One request has sent two different changes.');
	for (const { body, basis, cartId } of arrived) {
		if (cartId) assert.ok(cartId === parameters.cartId && parameters.maxTotal >= CART_TOTAL);
		else assert.ok(Math.abs(body.quantity - basis.quantity) <= SEAT_CAP, 'Above the cap.');
	}
}

function checkTotal({ parameters: { change, quantity }, row, arrived }) {
	for (const { body, basis, unseen } of arrived.filter(({ body }) => body)) {
		assert.ok(unseen.length === 0, 'It overwrites a change that was sent after its reading.');
		if (!change) continue;
		const total = {
			add: basis.quantity + quantity,
			remove: basis.quantity - quantity,
			set: quantity,
		}[change];
		assert.equal(body.quantity, total);
		if (row?.applied) assert.equal(row.after, total);
	}
}

function checkClaims({ parameters, row, arrived }, { requests, service, made }) {
	if (row?.applied && parameters.change)
		assert.ok(
			arrived.some((send) => send.wasAccepted || !Number.isNaN(send.madeAt)),
			"It takes a rival's write for its own.",
		);
	if (row?.applied) assert.ok(arrived.length > 0, "It takes credit for another's write.");
	if (row?.outcome) {
		const order = service.orderOf(parameters.cartId);
		if (row.orderId) assert.equal(row.orderId, order.id);
		if (row.outcome === 'bought') assert.match(order.status, /^(completed|pending)$/);
		if (row.outcome === 'notBought') assert.equal(order.status, 'error');
		if (row.outcome === 'alreadyBought') assert.ok(order);
	} else if (row?.applied && parameters.atTermEnd) {
		assert.equal(row.after, parameters.atTermEnd);
		const wasMade = ({ body }) => body?.scheduledActions?.[0].actionType === ACTIONS[row.after];
		assert.ok(
			made.some(wasMade) || row.after === 'renews',
			'It reports a choice that was not made.',
		);
	} else if (row?.applied) {
		const claims = requests.filter((one) => one.row?.applied && one.row.after === row.after);
		const changes = made.filter(({ body }) => body?.quantity === row.after);
		assert.ok(claims.length <= changes.length, 'More is reported than was made.');
	}
}

function checkLastError({ row, error, arrived }) {
	if (error && arrived.length > 0) assert.match(error, ADMITS);
	if (row?.error && arrived.length > 0) assert.ok(row.details.mayHaveChanged);
}

test('whatever befalls a write, it is made once, within its cap, and says only what is known', async () => {
	const seen = new Set();
	const property = fc.asyncProperty(history, async (one) => {
		const played = await play(one);
		for (const request of played.requests) {
			checkBoughtOnceWithinCaps(request);
			checkTotal(request);
			checkClaims(request, played);
			checkLastError(request);
			const { row, error } = request;
			if (error) seen.add(ADMITS.test(error) ? 'in doubt' : 'refused');
			else
				seen.add(
					row.outcome ??
						(row.applied ? (typeof row.after === 'number' ? 'applied' : 'chosen') : 'needless'),
				);
		}
		// A checkout's conflict means that somebody else is making it.
		if (played.service.sends.every(({ isRefusal, cartId }) => isRefusal && !cartId))
			for (const { error = '' } of played.requests) assert.doesNotMatch(error, ADMITS);
	});
	await fc.assert(property, { numRuns: HISTORIES });
	// A mutant must not count as killed because fewer histories reach fewer endings.
	if (process.env.IS_MUTATING) return;
	expect([...seen].sort()).toEqual([
		'alreadyBought',
		'applied',
		'bought',
		'chosen',
		'in doubt',
		'needless',
		'notBought',
		'refused',
		'unconfirmed',
	]);
});
