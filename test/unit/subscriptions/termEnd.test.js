const { DateTime } = require('luxon');

const { outcomeOf, source } = require('../helpers');
const { IDS, LICENSE, action, renewing, serviceOf } = require('./service');

const { passesFilters } = source('domain/subscriptions/filters');
const { familyOf, parseSubscription } = source('domain/subscriptions/subscription');
const { subscriptionRow } = source('domain/subscriptions/subscriptionRow');
const { applyTermEnd, previewTermEnd } = source('domain/subscriptions/termEndChange');

const OFF = { autoRenewEnabled: false };
const EXTENDED = { offerName: 'E3 - Extended Service Term', termDuration: 'P1M' };
const BACK = 'The choice can be taken back until 2027-01-13 ends, in UTC.';
const STOPS = expect.stringMatching(/^Service for its 10 seats stops when 2027-01-13 ends/);
const requestOf = (choice, more) => ({
	choice,
	maxSeats: 10,
	discardScheduledChanges: false,
	...more,
});
const preview = (fields, ...request) =>
	outcomeOf(() => previewTermEnd(serviceOf(fields).client, IDS, requestOf(...request)));
async function apply(fields, choice, quirks) {
	const service = serviceOf(fields, quirks);
	return {
		...service,
		result: await service.clock.run(
			outcomeOf(() =>
				applyTermEnd(service, IDS, requestOf(choice, { discardScheduledChanges: true })),
			),
		),
	};
}

test.each([
	[{}, 'ends', 'ends', [STOPS, BACK]],
	[{ isTrial: true }, 'ends', 'ends', [STOPS, BACK]],
	[EXTENDED, 'ends', 'ends', [STOPS, BACK]],
	[
		{ commitmentEndDateTime: '2026-12-20T00:00:00Z' },
		'ends',
		'ends',
		[expect.any(String), expect.stringContaining('2026-12-20')],
	],
	[
		{},
		'extendedTerm',
		'extendedTerm',
		[expect.stringMatching(/^After 2027-01-13, its 10 seats go on from month to month/), BACK],
	],
	[
		{ quantity: 99, ...renewing({ quantity: 1 }) },
		'renews',
		'renewsWithChanges',
		[
			'Nothing changes: that is set already.',
			expect.stringContaining('renews with 1 seat for 12 months'),
			BACK,
		],
	],
	[
		{ ...OFF, termDuration: null, ...renewing({ quantity: 5 }) },
		'renews',
		'renews',
		[
			expect.stringContaining('with 5 seats for a new term'),
			BACK,
			'Keeps the change that was scheduled: the quantity 5 at renewal.',
		],
	],
	[action('RenewToExtendedServiceTerm'), 'ends', 'ends', [STOPS, BACK]],
	[action('Other', { scheduleType: 'CustomDate' }), 'ends', 'ends', [STOPS, BACK]],
])('on %j, %s would give %s', async (fields, choice, after, effects) => {
	expect(await preview(fields, choice)).toMatchObject({ applied: false, after, effects });
});

test.each([
	[{ productType: 'Software' }, 'ends', /not a new-commerce license.*\| Set its auto-renew/],
	[{ status: 'Pending' }, 'ends', /status is "Pending".*\| Choose another/],
	[{ commitmentEndDate: null }, 'ends', /does not say when the term ends \| See the subscription/],
	[{ commitmentEndDate: '2026-12-19' }, 'ends', /ended on 2026-12-19.*\| That takes up to a day/],
	[{ ...OFF, isTrial: true }, 'renews', /is a trial.*\| Convert it/],
	[EXTENDED, 'renews', /has no renewal \| Convert it to a new term/],
	[{ termDuration: 'P3Y' }, 'extendedTerm', /before 1 April 2025.*\| Choose Renew or End/],
	[
		{ quantity: 11 },
		'ends',
		/concerns 11 seats of Basic, and 'Max Seats' allows 10 \| .*raise 'Max Seats'/,
	],
	[{ quantity: null, offerName: null }, 'ends', /an unknown number of seats of the product/],
	[{ ...OFF, ...renewing({ quantity: 11 }) }, 'renews', /concerns 11 seats/],
	[
		renewing({ quantity: 11 }),
		'ends',
		/would delete: the quantity 11 at renewal \| .*Discard Scheduled Changes/,
	],
	[action('Transition'), 'ends', /would delete: the action 'Transition'/],
])('on %j, %s is refused', async (fields, choice, words) => {
	expect(await preview(fields, choice)).toMatch(words);
});

const OTHER_DAY = { scheduleType: 'CustomDate', actionType: 'Other' };
const TRANSITION = action('Transition', { instructions: { quantity: 5 } });
test.each([
	[
		{ scheduledActions: [OTHER_DAY] },
		'ends',
		{ ...OFF, scheduledActions: [OTHER_DAY, ...action('Cancel').scheduledActions] },
	],
	[
		renewing({ quantity: 5 }),
		'extendedTerm',
		{ ...OFF, ...action('RenewToExtendedServiceTerm'), ...renewing(null) },
	],
	[
		{ ...OFF, ...renewing({ quantity: 5 }) },
		'renews',
		{ autoRenewEnabled: true, ...action('RenewToNewTerm', { instructions: { quantity: 5 } }) },
	],
	[
		{ ...OFF, ...action('Cancel', { instructions: { quantity: 4 } }) },
		'renews',
		{ autoRenewEnabled: true, ...action('RenewToNewTerm', { instructions: { quantity: 4 } }) },
	],
	[{ ...OFF, ...TRANSITION }, 'renews', { autoRenewEnabled: true }],
])('on %j, %s sends the whole subscription with that choice', async (fields, choice, changes) => {
	const { result, bodies } = await apply(fields, choice);
	expect([result.applied, result.effects.join(), bodies()]).toEqual([
		true,
		expect.not.stringContaining('Check'),
		[{ ...LICENSE, ...fields, ...changes }],
	]);
});

test.each([
	[
		{ ...OFF, ...renewing({ quantity: 5 }) },
		'renews',
		{ ...action('RenewToNewTerm'), ...renewing(null) },
		'this is no longer scheduled: the quantity 5 at renewal',
	],
	[
		renewing({ quantity: 5 }),
		'ends',
		renewing({ quantity: 5 }),
		'this is still scheduled: the quantity 5 at renewal',
	],
	[{}, 'ends', { quantity: 1 }, 'its quantity has changed too'],
])(
	'what a fresh reading shows beside the choice is said (%#)',
	async (fields, choice, also, words) => {
		const { result } = await apply(fields, choice, { keep: (body) => ({ ...body, ...also }) });
		expect(result.effects.at(-1)).toBe(`Check the subscription: ${words}.`);
	},
);

test.each([
	[
		{},
		'ends',
		(_, held) => held,
		/^Partner Center has not confirmed the choice 'ends': it shows 'renews' \| Run this again.*choose to cancel/,
	],
	[
		{},
		'extendedTerm',
		() => undefined,
		/the choice 'extendedTerm' \| .*choose to move to an extended/,
	],
	[
		OFF,
		'renews',
		(_, held) => ({ ...held, ...action('RenewToExtendedServiceTerm') }),
		/^Auto-renew is off.*\| In Partner Center.*choose to renew/,
	],
])('a choice that does not show says what does (%#)', async (fields, choice, keep, words) => {
	expect((await apply(fields, choice, { keep })).result).toMatch(words);
});

const rowOf = (fields) => subscriptionRow(parseSubscription({ ...LICENSE, ...fields }));
const NEXT = {
	offerId: LICENSE.offerId,
	termDuration: 'P1Y',
	billingCycle: 'monthly',
	quantity: 10,
	startsAt: '2027-01-14T00:00:00.000Z',
};
test.each([
	[
		{},
		{
			sku: 'CFQ7TTC0LH18:0001',
			termEndsAt: '2027-01-13T23:59:59.000Z',
			termEndRisk: 0,
			nextTerm: NEXT,
		},
	],
	[
		{ status: 'pending', renewalTermDuration: 'P3Y' },
		{ atTermEnd: 'renews', nextTerm: { ...NEXT, termDuration: 'P3Y' } },
	],
	[
		renewing({
			quantity: 5,
			product: { productId: 'P', skuId: 'S', termDuration: 'P1M', billingCycle: 'annual' },
		}),
		{
			nextTerm: {
				...NEXT,
				offerId: 'P:S',
				termDuration: 'P1M',
				billingCycle: 'annual',
				quantity: 5,
			},
		},
	],
	[renewing({ product: { skuId: 'S' } }), { nextTerm: NEXT }],
	[renewing({}), { atTermEnd: 'renews' }],
	[
		{ isTrial: true, termDuration: 'P1M' },
		{ atTermEnd: 'renewsWithChanges', termEndRisk: 1, nextTerm: { ...NEXT, offerId: null } },
	],
	[{ isTrial: true, ...OFF }, { termEndRisk: 0 }],
	[
		{ offerId: 'legacy', termDuration: null },
		{ sku: null, nextTerm: { termDuration: 'P1Y' } },
	],
	[OFF, { termEndRisk: 2 }],
	[action('RenewToExtendedServiceTerm'), { termEndRisk: 3 }],
	[{ ...EXTENDED, ...action('Cancel') }, { termEndRisk: 3 }],
	[action('Transition'), { atTermEnd: 'renewsWithChanges' }],
	[{ ...EXTENDED, ...action('Transition') }, { atTermEnd: 'renewsWithChanges' }],
	[{ ...EXTENDED, ...renewing({ quantity: 2 }) }, { atTermEnd: 'extendedTerm' }],
	[{ offerName: 'E3 - Extended Service Term add-on' }, { isInExtendedTerm: false }],
	[{ offerName: 'E3-Extended  Service  Term' }, { isInExtendedTerm: true }],
	[{ ...EXTENDED, status: 'Disabled' }, { isInExtendedTerm: false }],
	[{ autoRenewEnabled: 'true' }, { atTermEnd: null }],
	[{ autoRenewEnabled: null, ...action('RenewToNewTerm') }, { atTermEnd: 'renews' }],
	[
		{ scheduledActions: [{ scheduledType: 'CustomDate', actionType: 'Cancel' }] },
		{ atTermEnd: 'renews' },
	],
	[{ commitmentEndDate: '0001-01-01T00:00:00' }, { termEndsAt: null }],
	[{ commitmentEndDate: '2000-01-01' }, { atTermEnd: 'renews' }],
	[{ commitmentEndDate: '2200-01-01' }, { atTermEnd: 'renews' }],
])('a subscription with %j gives %j', (fields, row) => {
	expect(rowOf(fields)).toMatchObject(row);
});

test.each([
	[{ offerId: 'cfq7ttc0lh18:1' }, 'license'],
	[{ offerId: 'XCFQ7TTC0:1' }, 'other'],
	[{ productType: 'OnlineServicesNCE' }, 'license'],
	[{ offerId: 'DG7GMGF0FKZV:3' }, 'software'],
	[{ offerId: 'XDG7GMGF0F:3' }, 'other'],
	[{ productType: { id: 'SoftwareSubscription' } }, 'software'],
	[{ offerId: 'a-guid' }, 'legacy'],
	[{ offerId: 'a-guid', productType: 'Azure' }, 'other'],
	[{}, 'other'],
])('%j is of the family %s', (row, family) => {
	expect(familyOf(row)).toBe(family);
});

const NO_TERM = { termDuration: null, commitmentEndDate: null };
test.each([
	[{}, {}, true],
	[{ status: 'Suspended' }, { statuses: ['suspended'] }, true],
	[{}, { statuses: ['suspended'] }, false],
	[{}, { termMonths: [12] }, true],
	[{}, { termMonths: [1] }, false],
	[NO_TERM, { termMonths: [12] }, false],
	[{ termDuration: null }, { termMonths: [1] }, true],
	[{ offerId: 'legacy', termDuration: null }, { termMonths: [12] }, true],
	[{ offerId: 'legacy', termDuration: null }, { termMonths: [1] }, false],
	[{}, { onlyPaid: true }, true],
	[{ isTrial: true }, {}, true],
	[{ termDuration: 'P1M' }, {}, true],
	[NO_TERM, { onlyLongTerms: true }, false],
	[renewing({ product: { termDuration: 'P1M' } }), { onlyLongTerms: true }, true],
	[{ termDuration: 'P1M', ...OFF, renewalTermDuration: 'P1Y' }, { onlyLongTerms: true }, false],
	[{ offerName: 'A B' }, { productName: 'AB' }, false],
	[{ offerName: null }, { productName: 'Basic' }, false],
	[{}, { termEndsWithinDays: 24 }, true],
	[{}, { termEndsWithinDays: 23 }, false],
	[{ commitmentEndDateTime: '2026-12-20T00:00:00Z' }, { termEndsWithinDays: 0 }, true],
	[{ commitmentEndDate: '2026-12-19' }, { termEndsWithinDays: 9 }, false],
	[NO_TERM, { termEndsWithinDays: 9 }, false],
	[{ commitmentEndDate: 'soon' }, { termEndsWithinDays: 9 }, true],
	[{ commitmentEndDate: '9999-12-31' }, { termEndsWithinDays: 9 }, false],
])('%j and the filters %j give %s', (fields, filters, passes) => {
	expect(
		passesFilters(
			parseSubscription({ ...LICENSE, ...fields }),
			filters,
			DateTime.utc(2026, 12, 20, 9),
		),
	).toBe(passes);
});
