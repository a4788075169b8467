const { outcomeOf, reply, source } = require('../helpers');
const { IDS, LICENSE, action, renewing, serviceOf } = require('./service');

const { applyQuantity, previewQuantity } = source('domain/subscriptions/quantityChange');

const REQUEST = {
	change: 'set',
	when: 'now',
	maxIncrease: 5,
	maxDecrease: 5,
	discardScheduledChanges: false,
};
const AT_RENEWAL = { when: 'renewal' };
const DISCARD = { quantity: 11, discardScheduledChanges: true };
const LEGACY = { offerId: 'legacy', termDuration: null };
const [SOFTWARE, MARKETPLACE] = [{ offerId: 'DG7GMGF0FKZV:0003:A' }, { productType: 'SaaS' }];
const UNTIL = 'the end of the term on 2027-01-13';
const ADDS = [
	'Adds 1 seat, billed from today.',
	`After seven days, added seats are owed until ${UNTIL}.`,
];
const RENEWS = (seats) =>
	`Renews with ${seats} seats after ${UNTIL}. Until then it keeps its 10 seats.`;
const LATER = 'A change of quantity before the renewal deletes this scheduled one.';
const REPLACES = 'Replaces the quantity that was scheduled, and keeps the rest of that change.';
const lapsing = (allowedUntilDateTime) => ({
	refundableQuantity: {
		totalQuantity: 3,
		details: [{ quantity: 2, allowedUntilDateTime }, { quantity: 1 }],
	},
});

const preview = (fields, request) =>
	outcomeOf(() => previewQuantity(serviceOf(fields).client, IDS, { ...REQUEST, ...request }));
async function apply(fields, request, quirks) {
	const service = serviceOf(fields, quirks);
	return {
		...service,
		result: await service.clock.run(
			outcomeOf(() => applyQuantity(service, IDS, { ...REQUEST, ...request })),
		),
	};
}

test.each([
	[{}, { change: 'add', quantity: 1 }, 11, ADDS],
	[{}, { quantity: 15 }, 15, ['Adds 5 seats, billed from today.', ADDS[1]]],
	[
		{},
		{ change: 'remove', quantity: 3 },
		7,
		['Returns 3 seats. The days already used are not refunded.'],
	],
	[lapsing('2026-12-20T00:00:00Z'), { quantity: 7 }, 7, [expect.stringContaining('Returns 3')]],
	[LEGACY, { quantity: 5 }, 5, [expect.stringContaining('Returns 5')]],
	[{ ...LEGACY, quantity: 2 }, { quantity: 1 }, 1, [expect.stringContaining('Returns 1')]],
	[LEGACY, { quantity: 11 }, 11, [ADDS[0]]],
	[
		SOFTWARE,
		{ quantity: 11 },
		11,
		[ADDS[0], `Added seats of software cannot be returned, and are owed until ${UNTIL}.`],
	],
	[
		{ ...MARKETPLACE, commitmentEndDate: null },
		{ quantity: 11 },
		11,
		[
			ADDS[0],
			"Added seats may be owed until the end of the term. The offer's terms say whether they can be returned.",
		],
	],
	[
		{ status: 'suspended', ...renewing({ quantity: 5 }) },
		{ quantity: 10 },
		10,
		['Nothing changes: the quantity is 10 already.'],
	],
	[{}, { ...AT_RENEWAL, change: 'remove', quantity: 5 }, 5, [RENEWS(5), LATER]],
	[renewing({ quantity: 8 }), { ...AT_RENEWAL, quantity: 6 }, 6, [RENEWS(6), REPLACES, LATER]],
	[
		renewing({ quantity: 8 }),
		{ ...AT_RENEWAL, change: 'add', quantity: 1 },
		9,
		[RENEWS(9), REPLACES, expect.stringContaining('Counts from the 8 seats'), LATER],
	],
	[
		action('Cancel'),
		DISCARD,
		11,
		[
			...ADDS,
			"Deletes the change that was scheduled: the action 'Cancel'. The subscription could then enter a paid extended term.",
		],
	],
	[
		{ ...action('Cancel', { scheduleType: 'CustomDate' }), ...renewing({ quantity: 5 }) },
		DISCARD,
		11,
		[
			...ADDS,
			"Deletes the change that was scheduled: the action 'Cancel'; the quantity 5 at renewal.",
		],
	],
	[
		{
			autoRenewEnabled: false,
			termDuration: 'P3Y',
			...action('Transition'),
			...renewing({ quantity: 5 }),
		},
		DISCARD,
		11,
		[
			...ADDS,
			"Deletes the change that was scheduled: the action 'Transition'; the quantity 5 at renewal.",
		],
	],
])('on %j, %j would give %d', async (fields, request, after, effects) => {
	expect(await preview(fields, request)).toMatchObject({ applied: false, after, effects });
});

test.each([
	[
		{},
		{ quantity: 16 },
		/^Going from 10 to 16 seats adds 6, and 'Max Increase' allows 5 \| .*raise 'Max Increase'/,
	],
	[
		{},
		{ quantity: 4 },
		/^Going from 10 to 4 seats removes 6, and 'Max Decrease' allows 5 \| Set makes 'Quantity' the total.*raise 'Max Decrease'/,
	],
	[{}, { change: 'remove', quantity: 6 }, /\| If the reduction is intended/],
	[{}, { change: 'remove', quantity: 10 }, /would leave none.*\| To end the subscription/],
	[
		{},
		{ quantity: 6 },
		/^Only 3 seats can be returned now, not 4: seats can go within seven days.*\| Set 'When' to At Renewal/,
	],
	[lapsing('2026-12-19T23:59:59Z'), { quantity: 8 }, /^Only 1 seat can/],
	[
		{ ...MARKETPLACE, refundableQuantity: null },
		{ quantity: 9 },
		/^Only 0 seats can be returned now, not 1 \|/,
	],
	[SOFTWARE, { quantity: 9 }, /software subscription cannot be returned \| See in Partner Center/],
	[{ status: 'Suspended' }, { quantity: 11 }, /status is "Suspended".*\| Choose another/],
	[{ billingType: 'Usage' }, { quantity: 11 }, /billed by usage.*\| Choose a license/],
	[{ isTrial: true }, { quantity: 11 }, /trial has a fixed quantity \| Convert it/],
	[{ quantity: null }, { quantity: 11 }, /no quantity for "Basic" \| Try again/],
	[{ quantity: null, offerName: null }, { quantity: 11 }, /no quantity for "the subscription"/],
	...['now', 'renewal'].map((when) => [
		{ offerName: 'E3 - Extended Service Term' },
		{ quantity: 11, when },
		/extended service term.*\| Convert it to a new term/,
	]),
	[
		LEGACY,
		{ ...AT_RENEWAL, quantity: 9 },
		/legacy subscription takes no scheduled changes \| Set 'When' to Now/,
	],
	[
		{ autoRenewEnabled: false, ...action('RenewToNewTerm') },
		{ ...AT_RENEWAL, quantity: 9 },
		/not set to renew.*\| Set it to renew/,
	],
	[
		renewing({
			quantity: 5,
			promotionId: 'P',
			other: { a: 1 },
			product: { productId: 'X', skuId: '9', termDuration: 'P3Y', billingCycle: 'Annual' },
		}),
		{ quantity: 11 },
		/delete: the quantity 5 and a promotion and 'other' and another product and the term P3Y and annual billing at renewal \| .*Discard Scheduled Changes/,
	],
	[{ scheduledActions: [{}] }, { quantity: 11 }, /delete: the action 'unknown' \|/],
	[
		action('RenewToNewTerm', { scheduleType: 'CustomDate' }),
		{ quantity: 11 },
		/delete: the action 'RenewToNewTerm' \|/,
	],
])('on %j, %j is refused', async (fields, request, words) => {
	expect(await preview(fields, request)).toMatch(words);
});

test('instructions that repeat the subscription are no scheduled change', async () => {
	const product = {
		productId: 'cfq7ttc0lh18',
		skuId: '1',
		availabilityId: 'NEW',
		termDuration: ' p36m',
		billingCycle: 'Monthly',
	};
	const same = {
		promotionId: 'p-1',
		renewalTermDuration: 'P3Y',
		...renewing({
			quantity: '10',
			promotionId: 'P1',
			attributes: { a: 1 },
			links: { a: 1 },
			blank: '',
			none: null,
			product,
		}),
	};
	const { result, bodies } = await apply(same, { quantity: 11 });
	expect([result.effects, bodies()]).toEqual([
		ADDS,
		[{ ...LICENSE, ...same, quantity: 11, scheduledNextTermInstructions: null }],
	]);
});

test.each([
	[{}, { quantity: 11 }, {}],
	[action('RenewToNewTerm'), { quantity: 11 }, {}],
	[
		{
			scheduledActions: [
				...action('RenewToNewTerm').scheduledActions,
				{ actionType: 'RenewToNewTerm', instructions: { quantity: 10 } },
			],
		},
		{ quantity: 11 },
		{ scheduledActions: null },
	],
	[
		{ ...action('Cancel'), nextChargeInstructions: { quantity: 2 } },
		DISCARD,
		{ scheduledActions: null, nextChargeInstructions: null },
	],
])('a change now sends %j back whole', async (fields, request, cleared) => {
	const { result, bodies } = await apply(fields, request);
	expect([result.applied, result.before, result.after, bodies()]).toEqual([
		true,
		10,
		11,
		[{ ...LICENSE, ...fields, quantity: 11, ...cleared }],
	]);
});

const PRODUCT = {
	productId: 'CFQ7TTC0LH18',
	skuId: '0001',
	availabilityId: 'CFQ7TTC0P0Q1',
	billingCycle: 'monthly',
	termDuration: 'P1Y',
};
const OTHER_DAY = { scheduleType: 'CustomDate', actionType: 'Other' };
test.each([
	[{}, renewing({ product: PRODUCT, quantity: 8 })],
	[
		{ scheduledActions: [], renewalTermDuration: 'P3Y' },
		{
			scheduledActions: null,
			...renewing({ product: { ...PRODUCT, termDuration: 'P3Y' }, quantity: 8 }),
		},
	],
	[
		{ scheduledActions: [OTHER_DAY] },
		{
			scheduledActions: [
				OTHER_DAY,
				...action('RenewToNewTerm', { instructions: { product: PRODUCT, quantity: 8 } })
					.scheduledActions,
			],
		},
	],
	[
		{
			billingCycle: null,
			...action('RenewToNewTerm'),
			...renewing({ product: { skuId: '2' }, quantity: 9 }),
		},
		{
			...action('RenewToNewTerm', { instructions: { product: { skuId: '2' }, quantity: 8 } }),
			...renewing({ product: { skuId: '2' }, quantity: 8 }),
		},
	],
])('a change at renewal keeps the form of %j', async (fields, scheduled) => {
	const { result, bodies } = await apply(fields, { ...AT_RENEWAL, quantity: 8 });
	expect([result.applied, result.effects.at(-1), bodies()]).toEqual([
		true,
		LATER,
		[{ ...LICENSE, ...fields, ...scheduled }],
	]);
});

test("it renews with today's availability of its own SKU, and only with a whole product", async () => {
	const eligible = reply(200, {
		items: [
			{},
			{ catalogItemId: 'CFQ7TTC0LH18:00011:OTHER' },
			{ catalogItemId: 'CFQ7TTC0LH18:0001:TODAY' },
		],
	});
	const { bodies } = await apply({}, { ...AT_RENEWAL, quantity: 8 }, { eligible });
	expect(bodies()[0].scheduledNextTermInstructions.product.availabilityId).toBe('TODAY');
	for (const lacking of [
		{ billingCycle: null },
		{ termDuration: null },
		{ offerId: 'CFQ7TTC0LH18:0001' },
	])
		expect((await apply(lacking, { ...AT_RENEWAL, quantity: 8 })).result).toMatch(
			/does not say which product.*\| Schedule the change/,
		);
});

test.each([
	[
		{},
		{ quantity: 11 },
		{ autoRenewEnabled: false },
		["Check the subscription: what happens at the end of its term is now 'mayExtend'."],
	],
	[
		action('Cancel'),
		DISCARD,
		{ ...action('Cancel'), autoRenewEnabled: false },
		[
			"Check the subscription: this is still scheduled: the action 'Cancel'.",
			"Check the subscription: what happens at the end of its term is now 'ends'.",
		],
	],
	[
		{ autoRenewEnabled: false, ...action('Cancel') },
		DISCARD,
		{},
		[expect.stringContaining('Deletes'), expect.stringContaining("is now 'mayExtend'")],
	],
	[{ autoRenewEnabled: false }, { quantity: 11 }, {}, []],
	[renewing({ quantity: 11 }), DISCARD, renewing({ quantity: 11 }), []],
	[
		{},
		{ ...AT_RENEWAL, quantity: 8 },
		{ quantity: 8 },
		['Check the subscription: its present quantity has changed too.'],
	],
])(
	'what a fresh reading shows beside the quantity is said (%#)',
	async (fields, request, also, effects) => {
		const { result } = await apply(fields, request, { keep: (body) => ({ ...body, ...also }) });
		expect(result.effects.slice(2)).toEqual(effects);
	},
);

test.each([
	[(_, held) => held, ': it still shows 10'],
	[(body) => ({ ...body, quantity: 14 }), ': it shows 14'],
	[() => undefined, ''],
])('a change that does not show says what does (%#)', async (keep, shown) => {
	expect((await apply({}, { quantity: 11 }, { keep })).result).toMatch(
		`Partner Center has not confirmed the quantity 11${shown} | Check with Subscription > Get`,
	);
});

test('what holds already is not sent, and an ETag goes with what is', async () => {
	const same = await apply({}, { quantity: 10 });
	expect([same.result, same.patches()]).toMatchObject([
		{
			applied: false,
			before: 10,
			after: 10,
			effects: ['Nothing changes: the quantity is 10 already.'],
		},
		[],
	]);
	const tags = [];
	for (const etag of ['"a"b"', 'abc', undefined])
		tags.push(
			(await apply({ attributes: { etag } }, { quantity: 11 })).patches()[0].headers['If-Match'],
		);
	expect(tags).toEqual(['"a"b"', '"abc"', undefined]);
	expect((await apply({}, { quantity: 11 }, { keep: () => [] })).result).toContain(
		'has not confirmed the quantity 11 |',
	);
});

describe('asking again in one execution, after a change that was not confirmed', () => {
	async function twice(first, second) {
		let isFirst = true;
		const service = serviceOf({}, { keep: (body, held) => (isFirst ? held : body) });
		const ask = (request, item) =>
			service.clock.run(
				outcomeOf(() =>
					applyQuantity({ ...service, writer: service.writerOf(item) }, IDS, {
						...REQUEST,
						...request,
					}),
				),
			);
		await ask(first, 0);
		isFirst = false;
		await ask(second, 1);
		return service.bodies().map(({ quantity }) => quantity);
	}
	const ADD = { change: 'add', quantity: 1 };

	test.each([
		['another Add of as many sends nothing', ADD, ADD, [11]],
		['an Add of more is a change of its own', ADD, { ...ADD, quantity: 2 }, [11, 12]],
		['another Set is sent, as it does no harm twice', { quantity: 11 }, { quantity: 11 }, [11, 11]],
	])('%s', async (_, first, second, sent) => {
		expect(await twice(first, second)).toEqual(sent);
	});
});

test('a change without an answer is not sent again over what somebody else has changed', async () => {
	const { patches } = await apply(
		{},
		{ quantity: 11 },
		{ keep: (_, held) => ({ ...held, friendlyName: 'Renamed' }), answer: reply(500) },
	);
	expect(patches()).toHaveLength(1);
});

test('a new quantity at renewal keeps the product that was scheduled in the older field', async () => {
	const product = {
		productId: 'CFQ7TTC0LDPB',
		skuId: '0001',
		availabilityId: 'A',
		billingCycle: 'monthly',
		termDuration: 'P1Y',
	};
	const { bodies } = await apply(
		{ ...action('RenewToNewTerm'), ...renewing({ product, quantity: 10 }) },
		{ ...AT_RENEWAL, quantity: 8 },
	);
	expect(bodies()[0].scheduledActions[0].instructions).toEqual({ product, quantity: 8 });
});

test('a new quantity at renewal keeps all else that was scheduled, as it was spelled', async () => {
	const older = { Product: { SkuId: '0002' }, customTermEndDate: '2027-06-30', quantity: 10 };
	const { bodies } = await apply(
		{ ...action('RenewToNewTerm', { instructions: {} }), ...renewing(older) },
		{ ...AT_RENEWAL, quantity: 8 },
	);
	expect(bodies()[0].scheduledActions[0].instructions).toEqual({ ...older, quantity: 8 });
});
