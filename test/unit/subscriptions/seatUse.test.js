const { clientWith, reply, source } = require('../helpers');

const { sharedReadings } = source('plumbing/api/sharedReadings');
const { readPools } = source('domain/subscriptions/licenseJoin');
const { hasSeatsInUse, seatUseIn } = source('domain/subscriptions/seatUse');
const { parseSubscription } = source('domain/subscriptions/subscription');
const { subscriptionSummary } = source('domain/subscriptions/summary');

const LICENSE = {
	offerId: 'CFQ7TTC0LH18:0001:CFQ7TTC0P0Q1',
	offerName: 'Business\nBasic',
	status: 'active',
	quantity: 10,
	autoRenewEnabled: true,
	termDuration: 'P1Y',
	commitmentEndDate: '2027-01-13T00:00:00Z',
};
const action = (actionType) => ({ scheduledActions: [{ actionType }] });
const renewing = (quantity, product) => ({ scheduledNextTermInstructions: { quantity, product } });

function usesOf(rows, assigned) {
	const subscriptions = rows.map((row, index) =>
		parseSubscription({ ...LICENSE, id: String(index), ...row }),
	);
	const bought = 10 * rows.length;
	const uses = seatUseIn({ subscriptions, assigned, bought, unassigned: bought - assigned });
	return subscriptions.map((one) => uses.get(one));
}

const LATER = { commitmentEndDate: '2029-09-01', termDuration: 'P3Y' };
const CANCELED = action('Cancel');

// Each expectation is "spare/short/renewWith", for subscriptions of 10 seats.
test.each([
	['one subscription', [{}], 7, '3/0/7'],
	['more assigned than bought', [{}], 12, '0/0/10'],
	['nobody assigned', [{}], 0, '10/0/0'],
	['a scheduled reduction', [renewing(8)], 7, '1/0/7'],
	['a scheduled increase', [renewing(15), {}], 17, '0/0/15 3/0/7'],
	['the earlier end first', [LATER, {}], 17, '0/0/10 3/0/7'],
	['more spare than the first has', [{}, LATER], 6, '10/0/0 4/0/6'],
	['the longer of two terms that end together', [{ termDuration: 'P1M' }, {}], 16, '0/0/10 4/0/6'],
	['the lower ID among equals', [{ id: 'b' }, { id: 'a' }], 16, '0/0/10 4/0/6'],
	['one that ends', [CANCELED, {}], 8, '0/0/0 2/0/8'],
	['one that may end', [{ autoRenewEnabled: false }, {}], 8, '0/0/null 2/0/8'],
	['one that becomes another product', [renewing(10, { skuId: '0002' }), {}], 8, '0/0/null 2/0/8'],
	['an extended term', [action('RenewToExtendedServiceTerm'), {}], 18, '0/0/null 2/0/8'],
	['a trial', [{ isTrial: true }, {}], 10, '0/0/null 0/0/10'],
	['a trial that ends', [{ isTrial: true, ...CANCELED }, {}], 14, '0/0/0 0/0/10'],
	['a reduction that is outgrown', [renewing(6)], 8, '0/2/8'],
	['more assigned than a reduction ever had', [renewing(6)], 14, '0/4/10'],
	['people on one that ends', [CANCELED], 8, '0/8/8'],
	['people on one that may end', [{ autoRenewEnabled: false }], 8, '0/null/null'],
	[
		'a reduction before one that ends',
		[{ ...CANCELED, ...LATER }, renewing(5)],
		12,
		'0/2/2 0/5/10',
	],
	[
		'an increase that comes in time',
		[renewing(15), { ...renewing(5), ...LATER }],
		20,
		'0/0/15 0/0/5',
	],
	[
		'an increase that comes late',
		[{ ...renewing(15), ...LATER }, renewing(5)],
		20,
		'0/0/15 0/5/10',
	],
])('with %s, the spare seats and the renewals are right', (_, rows, assigned, expected) => {
	expect(
		usesOf(rows, assigned)
			.map(({ spareSeats, shortSeats, renewWith }) => `${spareSeats}/${shortSeats}/${renewWith}`)
			.join(' '),
	).toBe(expected);
});

test('only an active subscription with seats counts', () => {
	expect(
		[{}, { status: 'suspended' }, { billingType: 'usage' }, { quantity: null }].map((row) =>
			hasSeatsInUse(parseSubscription({ ...LICENSE, ...row })),
		),
	).toEqual([true, false, false, false]);
});

const UNTIL = '10 seats of Business Basic, until 13 January 2027.';
test.each([
	[{}, `${UNTIL} Then it renews for 12 months.`],
	[
		renewing(8, { skuId: '0002', termDuration: 'P1M' }),
		`${UNTIL} Then it renews as another product with 8 seats for 1 month.`,
	],
	[
		{ isTrial: true, ...renewing(10, { skuId: '0002' }) },
		'10 trial seats of Business Basic, until 13 January 2027. Then it becomes paid for 12 months.',
	],
	[action('Cancel'), `${UNTIL} Then it ends.`],
	[action('RenewToExtendedServiceTerm'), `${UNTIL} Then it enters a paid extended term.`],
	[
		{ autoRenewEnabled: false },
		`${UNTIL} Then it may enter a paid extended term. Subscription > Set Term End settles that.`,
	],
	[action('SomethingNew'), `${UNTIL} What happens then is not known.`],
	[
		{ offerName: 'E3 - Extended Service Term' },
		'10 seats of E3 - Extended Service Term. It is in a paid extended term, at a higher price, until you convert it or end it with Subscription > Set Term End.',
	],
	[
		{ offerName: 'E3 - Extended Service Term', ...action('Cancel') },
		'10 seats of E3 - Extended Service Term, until 13 January 2027. Then it ends.',
	],
	[{ status: 'Expired' }, '10 seats of Business Basic. It is expired.'],
	[{ commitmentEndDate: 'soon' }, '10 seats of Business Basic. The end of its term is not known.'],
	[
		{ commitmentEndDate: null, billingType: 'usage', offerName: 'Azure plan' },
		'Azure plan, with no term.',
	],
	[
		{ quantity: null, offerName: null, termDuration: null },
		'a subscription, until 13 January 2027. Then it renews.',
	],
	[
		{ assigned: 7, spareSeats: 3, renewWith: 7 },
		`${UNTIL} Then it renews for 12 months. With 7 assigned, it has 3 spare seats and could renew with 7.`,
	],
	[
		{ shortSeats: 1, renewWith: 7, ...renewing(6) },
		`1 person loses a seat, unless this renews with 7: ${UNTIL} Then it renews with 6 seats for 12 months.`,
	],
	[
		{ shortSeats: 7, renewWith: 7, ...action('Cancel') },
		`7 people lose their seats, unless this is set to renew, with 7: ${UNTIL} Then it ends.`,
	],
	[
		{ friendlyName: 'Sales', status: 'Expired' },
		'10 seats of Business Basic ("Sales"). It is expired.',
	],
	[
		{ spareSeats: 10, renewWith: 0 },
		`${UNTIL} Then it renews for 12 months. Nobody needs its seats: Subscription > Set Term End can end it.`,
	],
	[
		{ seatUseError: 'No.' },
		`${UNTIL} Then it renews for 12 months. Its spare seats are not known. No.`,
	],
])('a subscription with %j is summed up', (fields, words) => {
	expect(
		subscriptionSummary({
			...LICENSE,
			customerName: 'Contoso',
			customerDomain: 'contoso.example',
			...fields,
		}),
	).toBe(`Contoso (contoso.example): ${words}`);
});

describe('the join to licenses', () => {
	const readSeatUse = async (...args) =>
		new Map((await readPools(...args)).flatMap((pool) => [...seatUseIn(pool)]));
	const license = (id, counts) => ({
		productSku: { id, name: 'Basic', targetType: 'User' },
		...counts,
	});
	const OWN = license('own', { activeUnits: 10, consumedUnits: 7 });
	async function spareOf(rows, items, provisioningId = 'own') {
		const { client } = clientWith(({ url }) =>
			reply(
				200,
				url.includes('subscribedskus') ? { items } : { dynamicAttributes: { provisioningId } },
			),
		);
		const subscriptions = rows.map((row, index) =>
			parseSubscription({ ...LICENSE, id: String(index), ...row }),
		);
		const uses = await readSeatUse({ client, shared: sharedReadings(client) }, 'c', subscriptions);
		return subscriptions.map((one) => uses.get(one)?.spareSeats);
	}

	test('takes the counts of the license that the catalogue names, and of no namesake', async () => {
		const namesake = license('other', { activeUnits: 10, consumedUnits: 1 });
		expect(await spareOf([{}], [namesake, OWN])).toEqual([3]);
		expect(await spareOf([{}], [namesake])).toEqual([undefined]);
		expect(
			await spareOf([{}], [license(undefined, { activeUnits: 10, consumedUnits: 1 })], null),
		).toEqual([undefined]);
	});

	test.each([
		[200, 'a', [3, 3, 3], ['a']],
		[404, 'a', [undefined, 3, 3], ['a', 'b']],
		[404, 'abc', [undefined, undefined, undefined], ['a', 'b']],
		[403, 'a', ['error', 3, 3], ['a', 'b']],
		[500, 'a', ['error', 3, 3], ['a', 'a', 'a', 'a', 'b']],
	])(
		'gives, after a %i from the catalogue of %s, the spare seats %j',
		async (status, customers, spare, asked) => {
			const { client, clock, sent } = clientWith(({ url }) =>
				url.includes('subscribedskus')
					? reply(200, { items: [OWN] })
					: reply(RegExp(`/[${customers}]/`).test(url) ? status : 200, {
							dynamicAttributes: { provisioningId: 'own' },
						}),
			);
			const [shared, one, results] = [
				sharedReadings(client),
				parseSubscription({ ...LICENSE, id: '1' }),
				[],
			];
			for (const customer of ['a', 'b', 'c'])
				results.push(
					await clock.run(readSeatUse({ client, shared }, customer, [one])).then(
						(uses) => uses.get(one)?.spareSeats,
						() => 'error',
					),
				);
			expect(results).toEqual(spare);
			expect(
				sent.flatMap(({ url }) => /(\w)\/products\/CFQ7TTC0LH18\/skus\/0001$/.exec(url)?.[1] ?? []),
			).toEqual(asked);
		},
	);

	test.each([{ availableUnits: 3 }, { consumedUnits: 7 }])(
		'counts no spare seats from %j alone',
		async (counts) => {
			expect(await spareOf([{}], [license('own', counts)])).toEqual([undefined]);
		},
	);

	test('gives no seats to a subscription that has ended, or whose product is not known', async () => {
		expect(await spareOf([{ status: 'deleted' }, { offerId: 'legacy' }, {}], [OWN])).toEqual([
			undefined,
			undefined,
			3,
		]);
	});
});
