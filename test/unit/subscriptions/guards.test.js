const { clientWith, outcomeOf, reply, source } = require('../helpers');
const { LICENSE } = require('./service');

const { sharedReadings } = source('plumbing/api/sharedReadings');
const { planQuantity } = source('domain/subscriptions/quantityPlan');
const { requireSpareSeats } = source('domain/subscriptions/spareSeatsGuard');
const { parseSubscription } = source('domain/subscriptions/subscription');
const { subscriptionLabel } = source('domain/subscriptions/summary');

test.each([
	['2027-01-13', {}, '2027-01-13T23:00Z', /^11$/],
	['2027-01-13', {}, '2027-01-14T00:30Z', /term that has ended on 2027-01-13 \| Ask for/],
	['2026-01-13', {}, '2026-12-01', /ends on 2026-01-13, and the term now ends on 2027-01-13/],
	[null, {}, '2026-12-01', /ends on no day, and the term now ends on 2027-01-13/],
	[null, { commitmentEndDate: null }, '2026-12-01', /^11$/],
	['2027-01-13', { commitmentEndDate: null }, '2026-12-01', /now ends on no day/],
	[undefined, {}, '2027-01-14T00:30Z', /^11$/],
])('with the expected end %s and %j, on %s', async (expectedTermEnd, fields, now, expected) => {
	const request = { change: 'add', quantity: 1, when: 'now', maxIncrease: 1, maxDecrease: 0 };
	const subscription = parseSubscription({ ...LICENSE, ...fields });
	const plan = await outcomeOf(() =>
		planQuantity(subscription, { ...request, expectedTermEnd }, Date.parse(now)),
	);
	expect(String(plan.after ?? plan)).toMatch(expected);
});

test.each([
	['as many as are spare, with those of another', 10, 7, 11, /^allowed$/],
	['one more', 10, 6, 11, /^Going from 10 to 6 seats removes 4, and with 11 assigned, 3 are spare/],
	['seats that were only scheduled to come', 15, 10, 14, /^allowed$/],
	['seats whose use is not known', 10, 9, undefined, /not known how many.*'Only Spare Seats'/],
	['nothing', 10, 10, undefined, /^allowed$/],
])('Only Spare Seats judges removing %s', async (_, before, after, consumedUnits, expected) => {
	const own = { ...LICENSE, id: 'a' };
	const replies = {
		subscriptions: { items: [own, { ...LICENSE, id: 'b', quantity: 4 }] },
		subscribedskus: { items: [{ productSku: { id: 'x' }, activeUnits: 50, consumedUnits }] },
		products: { dynamicAttributes: { provisioningId: 'x' } },
	};
	const { client } = clientWith(({ url }) => reply(200, replies[/customers.c.(\w+)/.exec(url)[1]]));
	const reading = { client, shared: sharedReadings(client) };
	const outcome = await outcomeOf(() =>
		requireSpareSeats(reading, 'c', parseSubscription(own), { before, after }),
	);
	expect(outcome ?? 'allowed').toMatch(expected);
});

test.each([
	[{ friendlyName: 'Sales' }, 'Sales: Basic, 10 seats, until 2027-01-13'],
	[{ friendlyName: 'Basic', quantity: null }, 'Basic, until 2027-01-13'],
	[{ offerName: null, billingType: 'usage', commitmentEndDate: null }, 'A subscription'],
])('a subscription with %j has the label %s', (fields, label) => {
	expect(subscriptionLabel(parseSubscription({ ...LICENSE, ...fields }))).toBe(label);
});
