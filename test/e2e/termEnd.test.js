const { CURRENT_AVAILABILITY } = require('../simulator/catalogue');
const { dayIn } = require('../simulator/data');
const { useTenant } = require('./useTenant');

let tenant, simulator, ids, licenses, original;
useTenant((connected) => {
	({ simulator } = tenant = connected);
	[{ licenses }] = simulator.data.customers;
	ids = { customerId: simulator.data.customers[0].id, subscriptionId: licenses.id };
	original = structuredClone(licenses);
});
beforeEach(() => {
	for (const key of Object.keys(licenses)) delete licenses[key];
	Object.assign(licenses, structuredClone(original));
});

const set = (atTermEnd, more) => [
	'subscription.setTermEnd',
	{ ...ids, atTermEnd, maxSeats: 12, previewInEditor: false, ...more },
];
const writes = () => simulator.api.seen(/^PATCH/);
const shown = async () => (await tenant.rows('subscription.get', ids))[0].atTermEnd;
const product = { productId: 'CFQ7TTC0LH18', skuId: '0001', availabilityId: CURRENT_AVAILABILITY };
const SCHEDULED = { scheduledNextTermInstructions: { product, quantity: 5 } };

test.each([
	['ends', 'Cancel', 'no grace period'],
	['extendedTerm', 'RenewToExtendedServiceTerm', 'price rises'],
])('%s is chosen, holds a day later, and is taken back', async (choice, actionType, words) => {
	const day = licenses.commitmentEndDate.slice(0, 10);
	const found = { ...licenses, NewField: { KeepMe: 1 } };
	simulator.api.fail(/^GET/, { json: found }, 1);
	const [made] = await tenant.rows(...set(choice));
	expect(made).toMatchObject({
		applied: true,
		before: 'renews',
		after: choice,
		termEndsAt: `${day}T23:59:59.000Z`,
		customerName: 'Contoso',
	});
	expect(made.effects.join(' ')).toMatch(new RegExp(`${day}.*${words}.*taken back until ${day}`));
	expect(JSON.parse(writes()[0].body)).toEqual({
		...found,
		autoRenewEnabled: false,
		scheduledActions: [{ scheduleType: 'TermEnd', actionType }],
	});

	simulator.daysAhead = 1;
	expect(await tenant.rows(...set(choice))).toMatchObject([
		{ applied: false, before: choice, after: choice },
	]);
	const [back] = await tenant.rows(...set('renews'));
	expect([back, await shown(), writes().length]).toMatchObject([
		{ applied: true, before: choice, after: 'renews' },
		'renews',
		2,
	]);
	expect(back.effects[0]).toMatch(/renews with 12 seats for 12 months.*whole term is owed/);
});

test.each([{ previewInEditor: undefined }, { options: { previewOnly: true } }])(
	'with %j it only previews',
	async (more) => {
		expect([await tenant.rows(...set('ends', more)), writes()]).toMatchObject([
			[{ applied: false, isPreview: true, after: 'ends' }],
			[],
		]);
	},
);

test('renewing keeps a scheduled change, and ending deletes it once that is allowed', async () => {
	Object.assign(licenses, SCHEDULED, { autoRenewEnabled: false });
	expect(await tenant.rows(...set('renews'))).toMatchObject([
		{ applied: true, before: 'mayExtend', after: 'renewsWithChanges' },
	]);
	expect(licenses.scheduledActions).toMatchObject([{ instructions: { product, quantity: 5 } }]);
	const [{ effects }] = await tenant.rows(
		...set('ends', { options: { discardScheduledChanges: true } }),
	);
	expect([effects.at(-1), JSON.stringify(licenses)]).toEqual([
		expect.stringMatching(/^Deletes.*the quantity 5/),
		expect.not.stringContaining('"quantity":5'),
	]);
});

test.each([
	['no choice', undefined, {}, {}, /'At Term End' has no value/],
	[
		'more seats than the default cap',
		'ends',
		{ maxSeats: undefined },
		{},
		/12 seats.*'Max Seats' allows 10/,
	],
	[
		'a renewal with more seats than the cap',
		'renews',
		{},
		{ autoRenewEnabled: false, scheduledNextTermInstructions: { quantity: 90 } },
		/90 seats/,
	],
	[
		"an agent's cap",
		'ends',
		{ maxSeats: "={{ $fromAI('cap') }}" },
		{},
		/'Max Seats' is left to the AI agent/,
	],
	[
		"an agent's preview",
		'ends',
		{ previewInEditor: "={{ $fromAI('preview') }}" },
		{},
		/'Preview in Editor' is left to the AI agent/,
	],
	['deleting a scheduled change', 'ends', {}, SCHEDULED, /the quantity 5.*Discard Scheduled/],
	['the same by extending', 'extendedTerm', {}, SCHEDULED, /Discard Scheduled/],
	['a suspended subscription', 'ends', {}, { status: 'suspended' }, /only an active one/],
	['software', 'ends', {}, { productType: { id: 'Software' } }, /not a new-commerce/],
	['a legacy one', 'ends', {}, { productType: undefined, offerId: 'legacy' }, /not a new-commerce/],
	['extending a trial', 'extendedTerm', {}, { isTrial: true }, /is a trial/],
	['a term that is over', 'ends', {}, { commitmentEndDate: dayIn(-1) }, /still processing/],
])('%s is refused, and nothing is written', async (_, choice, more, state, words) => {
	Object.assign(licenses, state);
	expect([await tenant.failure(...set(choice ?? '={{ $json.missing }}', more)), writes()]).toEqual([
		expect.stringMatching(words),
		[],
	]);
});

test('a flag that takes without its action is an error, and leads into a paid term', async () => {
	simulator.writeQuirks = ['ignoresAction'];
	expect(await tenant.failure(...set('ends'))).toMatch(
		/Auto-renew is off.*may now enter a paid extended term.*In Partner Center.*cancel/,
	);
	expect([await shown(), writes().length]).toEqual(['mayExtend', 1]);
	simulator.daysAhead = 1;
	expect(await shown()).toBe('extendedTerm');
});
