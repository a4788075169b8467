const { VirtualClock, clientWith, fc, reply, source } = require('./helpers');

const { attempt } = source('common/problem');
const { applyQuantity } = source('subscriptions/quantityChange');
const { withTermEnd } = source('subscriptions/termEnd');
const { cureOfCode } = source('api/curesByCode');

const LICENCE = {
	offerId: 'CFQ7TTC0LH18:0001:CFQ7TTC0P0Q1',
	productType: { id: 'OnlineServicesNCE' },
	status: 'active',
	quantity: 10,
	autoRenewEnabled: true,
	commitmentEndDate: '2027-01-13T00:00:00Z',
};
const OFF = { autoRenewEnabled: false };

test.each([
	[{}, 'renews'],
	[{ scheduledActions: [], scheduledNextTermInstructions: { quantity: 5 } }, 'renewsWithChanges'],
	[{ scheduledActions: [{ scheduleType: 'TermEnd', actionType: 'RenewToNewTerm' }] }, 'renews'],
	[
		{
			scheduledActions: [
				{
					scheduledType: 'termEnd',
					actionType: 'renew_to_new_term',
					instructions: { quantity: 5 },
				},
			],
		},
		'renewsWithChanges',
	],
	[{ ...OFF, scheduledActions: { scheduleType: 'TermEnd', actionType: 'Cancel' } }, 'ends'],
	[
		{
			...OFF,
			scheduledActions: [{ scheduledType: 'TermEnd', actionType: 'RenewToExtendedServiceTerm' }],
		},
		'extendedTerm',
	],
	[
		{ ...OFF, scheduledActions: [{ scheduleType: 'CustomDate', actionType: 'Transition' }] },
		'mayExtend',
	],
	[OFF, 'mayExtend'],
	[{ ...OFF, productType: undefined }, 'mayExtend'],
	[{ ...OFF, productType: { id: 'Software' } }, 'ends'],
	[{ status: 'Suspended' }, 'ends'],
	[{ status: 'deleted' }, null],
	[{ commitmentEndDate: '9999-12-10T00:00:00Z' }, null],
	[{ scheduledActions: [{ scheduleType: 'TermEnd', actionType: 'SomethingNew' }] }, null],
])('with %j, the end of the term is %s', (fields, outcome) => {
	expect(withTermEnd({ ...LICENCE, ...fields }).atTermEnd).toBe(outcome);
});

test('the exact end of a term wins over its day', () => {
	expect(withTermEnd({ ...LICENCE, commitmentEndDateTime: '2027-01-13T10:00:00' }).termEndsAt).toBe(
		'2027-01-13T10:00:00.000Z',
	);
});

test.each([
	900214, 900257, 900117, 800095, 800096, 800097, 800098, 800092, 800017, 900275, 800027, 800067,
	800088, 2006, 800081, 800012, 900277, 900280, 900244, 900245, 900246, 800107, 800121, 800122,
	900270, 800028, 900115, 900263, 400019, 27009,
])('the code %i has a cure of its own', (code) => {
	expect(cureOfCode(String(code))).toEqual(expect.any(String));
});

const BROKEN = { reason: 'the connection broke', neverSent: false };
/** How a write ends: [its reply, after how many milliseconds it takes effect]. */
const WRITES = {
	ok: [reply(200, {}), 0],
	ignored: [reply(200, {})],
	accepted: [reply(202), 30_000],
	acceptedAndDropped: [reply(202)],
	acceptedTooSlowly: [reply(202), 400_000],
	replyLost: [BROKEN, 0],
	replyLostAndSlow: [BROKEN, 15_000],
	requestLost: [BROKEN],
	failed: [reply(503)],
	failedButMade: [reply(500), 0],
	conflict: [reply(409, { code: 800082 })],
	throttled: [reply(429, '', { 'retry-after': '7' })],
};

test('whatever goes wrong, no more seats are bought than asked for, and applied means applied', async () => {
	const outcomes = new Set();
	const property = fc.asyncProperty(
		fc.array(
			fc.record({
				quantity: fc.integer({ min: 1, max: 5 }),
				tries: fc.integer({ min: 1, max: 2 }),
			}),
			{ minLength: 1, maxLength: 4 },
		),
		fc.array(fc.constantFrom(...Object.keys(WRITES)), { maxLength: 8 }),
		fc.array(fc.constantFrom(undefined, undefined, BROKEN, reply(500), reply(429)), {
			maxLength: 30,
		}),
		async (items, writeFaults, readFaults) => {
			const clock = new VirtualClock();
			const [writes, reads] = [[...writeFaults], [...readFaults]];
			let [quantity, most, pending] = [10, 10, []];
			function settle(now) {
				for (const one of pending.filter(({ at }) => at <= now).sort((a, b) => a.at - b.at)) {
					quantity = one.quantity;
					most = Math.max(most, quantity);
				}
				pending = pending.filter(({ at }) => at > now);
			}
			const { client } = clientWith(
				({ method, body }) => {
					settle(clock.now());
					if (method === 'GET') return reads.shift() ?? reply(200, { ...LICENCE, quantity });
					const [answer, delay] = WRITES[writes.shift() ?? 'ok'];
					if (delay !== undefined)
						pending.push({ at: clock.now() + delay, quantity: JSON.parse(body).quantity });
					return answer;
				},
				{ clock },
			);

			const reported = { applied: 0, unconfirmed: 0 };
			async function runItem(item) {
				const request = { change: 'add', quantity: item.quantity, when: 'now', maxIncrease: 10 };
				const journal = {};
				for (let tries = 0; tries < item.tries && !journal.result; tries++) {
					const result = await attempt(() =>
						applyQuantity(client, { customerId: 'c', subscriptionId: 's' }, request, journal),
					);
					outcomes.add(result.ok);
					if (result.ok)
						expect(result.value).toMatchObject({
							applied: true,
							after: quantity,
							before: quantity - item.quantity,
						});
				}
				if (journal.result) reported.applied += item.quantity;
				else if (journal.unconfirmed) reported.unconfirmed += item.quantity;
			}
			await clock.run(Promise.all(items.map(runItem)));
			settle(Infinity);
			// Without an ETag, a write that lands after it was given up on overwrites later ones.
			if (!writeFaults.some((name) => /Slow/.test(name)))
				expect(most - 10).toBeGreaterThanOrEqual(reported.applied);
			expect(most - 10).toBeLessThanOrEqual(reported.applied + reported.unconfirmed);
		},
	);
	await fc.assert(property);
	expect(outcomes).toEqual(new Set([true, false]));
});
