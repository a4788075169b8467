// A tenant's story is told forwards, and the node sees only what Partner Center would show of it.
const { clientWith, fc, reply, source } = require('../helpers');

const { sharedReadings } = source('plumbing/api/sharedReadings');
const { readPools } = source('domain/subscriptions/licenseJoin');
const { seatUseIn } = source('domain/subscriptions/seatUse');
const { parseSubscription } = source('domain/subscriptions/subscription');

const ENDS = ['2027-01-13', '2027-06-01', '2029-03-01'];
const sum = (numbers) => numbers.reduce((total, one) => total + one, 0);

const ours = fc.record({
	seats: fc.integer({ min: 1, max: 30 }),
	end: fc.constantFrom(...ENDS),
	isTrial: fc.constantFrom(false, false, false, true),
	// A number is a scheduled quantity. Auto-renew that is merely off may end it.
	fate: fc.oneof(
		fc.constant('renews'),
		fc.integer({ min: 1, max: 40 }),
		fc.constantFrom('ends', 'off', 'extends'),
	),
});
const tenants = fc.record({
	subscriptions: fc.array(ours, { minLength: 1, maxLength: 4 }),
	ofOtherSellers: fc.oneof(fc.constant(0), fc.nat(40)),
	people: fc.nat(70),
	keepSpare: fc.constantFrom(0, 0, 2),
	/** Week by week, people are hired, and then one row's `renewWith` is scheduled. */
	weeks: fc.array(fc.record({ hires: fc.constantFrom(0, 0, 1, 5), row: fc.nat(3) }), {
		maxLength: 6,
	}),
});

const ACTIONS = { ends: 'Cancel', extends: 'RenewToExtendedServiceTerm' };

async function rowsOf({ subscriptions, ofOtherSellers, people, keepSpare }) {
	const activeUnits = ofOtherSellers + sum(subscriptions.map(({ seats }) => seats));
	const license = {
		productSku: { id: 'x', targetType: 'User' },
		activeUnits,
		consumedUnits: people,
	};
	const { client } = clientWith(({ url }) =>
		reply(
			200,
			/subscribed/.test(url)
				? { items: [license] }
				: { dynamicAttributes: { provisioningId: 'x' } },
		),
	);
	const parsed = subscriptions.map(({ seats, end, isTrial, fate }, id) =>
		parseSubscription({
			id: String(id),
			offerId: 'CFQ7TTC0LH18:0001:CFQ7TTC0P0Q1',
			status: 'active',
			termDuration: 'P1Y',
			quantity: seats,
			commitmentEndDate: end,
			isTrial,
			autoRenewEnabled: fate === 'renews' || typeof fate === 'number',
			scheduledActions: ACTIONS[fate] && [{ actionType: ACTIONS[fate] }],
			scheduledNextTermInstructions: typeof fate === 'number' ? { quantity: fate } : undefined,
		}),
	);
	const [pool] = await readPools({ client, shared: sharedReadings(client) }, 'c', parsed);
	const uses = seatUseIn(pool, keepSpare);
	return parsed.map((one) => uses.get(one));
}

/** The worst that can happen: trials lapse, other sellers leave, and whatever may end does. */
function seatedAfter({ subscriptions, people }, day) {
	const seatsOf = ({ seats, end, fate }) =>
		day < end ? seats : ({ renews: seats, extends: seats, ends: 0, off: 0 }[fate] ?? fate);
	return Math.min(people, sum(subscriptions.filter(({ isTrial }) => !isTrial).map(seatsOf)));
}
const timeline = (tenant) => ENDS.map((day) => seatedAfter(tenant, day));

function schedule(subscription, { renewWith }) {
	if (renewWith !== null) subscription.fate = renewWith || 'ends';
}

test('scheduling renewWith never takes a seat from a person, whatever becomes of seats that are not ours', async () => {
	const seen = { drops: 0, rescues: 0 };
	const property = fc.asyncProperty(tenants, async (story) => {
		const tenant = JSON.parse(JSON.stringify(story));
		const { subscriptions } = tenant;
		for (const { hires, row } of tenant.weeks) {
			tenant.people += hires;
			const [before, index] = [timeline(tenant), row % subscriptions.length];
			const use = (await rowsOf(tenant))[index];
			schedule(subscriptions[index], use);
			timeline(tenant).forEach((seated, at) => expect(seated).toBeGreaterThanOrEqual(before[at]));
			seen.drops += Number(use.spareSeats > 0);
		}

		// With every row scheduled, all who are covered today stay so, unless a row says that it cannot tell.
		const [rows, today] = [await rowsOf(tenant), seatedAfter(tenant, '')];
		const isShort = timeline(tenant).some((seated) => seated < today);
		expect(rows.some(({ shortSeats }) => shortSeats !== 0)).toBe(isShort);
		expect(rows[0].otherSeats).toBe(
			tenant.ofOtherSellers + sum(subscriptions.map(({ isTrial, seats }) => isTrial * seats)),
		);
		rows.forEach((use, index) => schedule(subscriptions[index], use));
		if (rows.some(({ shortSeats }) => shortSeats === null)) return;
		seen.rescues += Number(isShort);
		expect(Math.min(...timeline(tenant))).toBeGreaterThanOrEqual(today);
		expect(await rowsOf(tenant)).toEqual(
			rows.map((use) => ({ ...use, spareSeats: 0, shortSeats: 0 })),
		);
	});
	await fc.assert(property, { numRuns: 500 });
	expect([seen.drops > 50, seen.rescues > 20]).toEqual([true, true]);
});
