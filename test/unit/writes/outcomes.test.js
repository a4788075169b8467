const { runNode } = require('../actionStandIn');
const { VirtualClock, clientWith, reply, source } = require('../helpers');
const { CUSTOMER, SUBSCRIPTION, Service } = require('./service');

const { describeBreak } = source('plumbing/api/wire');
const { Ledger } = source('plumbing/writes/ledger');

const add = (quantity, more) => ({
	customerId: CUSTOMER,
	subscriptionId: SUBSCRIPTION,
	change: 'add',
	quantity,
	when: 'now',
	maxIncrease: 3,
	maxDecrease: 3,
	...more,
});

function world(intercept = () => undefined) {
	const clock = new VirtualClock();
	const service = new Service(clock, { sendFates: [], readFates: [] });
	const { client } = clientWith((wire) => intercept(wire) ?? service.answer(wire), { clock });
	const host = { connect: async () => client, ledger: new Ledger(clock) };
	const run = (items, more) =>
		clock.run(
			runNode(host, { name: 'subscription.changeQuantity', items, executionId: 'one', ...more }),
		);
	return { clock, service, host, run };
}

test.each([
	[
		'a refused connection',
		({ method }) => (method === 'GET' ? undefined : describeBreak('ECONNREFUSED')),
	],
	[
		'a certificate that is not accepted',
		({ method }) => (method === 'GET' ? undefined : describeBreak('CERT_HAS_EXPIRED')),
	],
	['a 404 on the opening read', () => reply(404)],
])('after %s, nothing was changed', async (_, intercept) => {
	const { rows } = await world(intercept).run([add(1)], { continueOnFail: true });
	expect(rows[0].details).toMatchObject({
		cure: expect.stringMatching(/^Nothing was changed\. (?!.*may have)/),
		mayHaveChanged: false,
	});
});

test('a write without a credential says that nothing was changed, and a read does not', async () => {
	const { host, run } = world();
	host.connect = () => Promise.reject(new Error('No credential'));
	expect((await run([add(1)])).error).toContain('Nothing was changed');
	expect((await run([add(1)], { name: 'subscription.get' })).error).not.toContain('Nothing was');
});

test('Discard Scheduled Changes is on as the text "true"', async () => {
	const { service, run } = world();
	service.subscription.scheduledNextTermInstructions = { quantity: 5 };
	expect((await run([add(1, { options: { discardScheduledChanges: 'false' } })])).error).toContain(
		'scheduled change',
	);
	expect(
		(await run([add(1, { options: { discardScheduledChanges: 'true' } })])).rows,
	).toMatchObject([{ applied: true, after: 21 }]);
});

test('the writes of a failed run are kept for its retry, and let go once none can come', async () => {
	const { clock, service, host, run } = world();
	const remembered = () =>
		host.ledger.byExecution.size + host.ledger.bySubject.size + host.ledger.awaitingRetry.size;
	const items = [add(1), add(99)];
	await run(items);
	await clock.run(clock.sleep(9 * 60_000));
	await run(items);
	await clock.run(clock.sleep(9 * 60_000));
	expect([service.subscription.quantity, remembered()]).toEqual([21, 3]);
	await clock.run(clock.sleep(61_000));
	expect(remembered()).toBe(0);

	await run([add(1)], { executionId: 'two' });
	expect([service.subscription.quantity, remembered()]).toEqual([22, 0]);
});
