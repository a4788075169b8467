const { YEAR, azure, license } = require('../../simulator/charges');
const { billOf } = require('./billHelpers');

const JULY = ['2026-07-01', '2026-07-31'];
const RETAIL = [{ product: 'azure', retailMarkup: 0 }];
const AT_14 = [{ product: 'license', monthlyPrice: 14 }];
const NO_PEC = { PriceAdjustmentDescription: '' };
const seats = (more) => license('cycleCharge', 10, ...JULY, 10, 10, 100, { ...YEAR, ...more });
const creditFor = (line, cost, more) => ({
	...line,
	...NO_PEC,
	ChargeType: 'customerCredit',
	Subtotal: -cost,
	...more,
});
const creditsOf = async (lines, rules) =>
	(await billOf(lines, rules, { markup: 15 })).lines
		.filter(({ kind }) => kind === 'credit')
		.map(({ price, problem }) => price ?? problem);

const [OFFERED, EARNING] = [azure('Compute', 5000, NO_PEC), azure('Compute', 850)];
const SLA = { CreditReasonCode: 'Service Level Agreement' };
const ADDED = [-10, 12].map((count) =>
	license(
		'addQuantity',
		10,
		'2026-07-17',
		JULY[1],
		4.83 * Math.sign(count),
		Math.abs(count),
		Math.trunc(483.87 * count) / 100,
		YEAR,
	),
);

test.each([
	[3000, 2000],
	[5000, 0],
])('Azure of 5,000 at retail, with a credit offer of %d, costs %d', async (cost, price) => {
	expect((await billOf([OFFERED, creditFor(OFFERED, cost)], RETAIL, { markup: 15 })).price).toBe(
		price,
	);
});

test.each([
	['usage that earned the credit', [EARNING, creditFor(EARNING, 850, SLA)], -1000],
	['the meter that it names', [EARNING, azure('Spot', 900, NO_PEC), creditFor(EARNING, 85)], -100],
	['the plan, where the meter is on no line', [EARNING, creditFor(azure('Gone', 0), 85)], -100],
	['an offer beside usage that earned it', [OFFERED, EARNING, creditFor(OFFERED, 5000)], -5000],
	[
		'its own words',
		[OFFERED, { ...creditFor(EARNING, 85), ...{ PriceAdjustmentDescription: '15% PEC' } }],
		-100,
	],
	["another month's usage", [creditFor(OFFERED, 85)], -85],
	['either of two', [OFFERED, EARNING, creditFor(OFFERED, 85, SLA)], /may or may not have/],
	[
		'more than an offer can be',
		[OFFERED, EARNING, creditFor(OFFERED, 5001)],
		/may or may not have/,
	],
	[
		"the partner's own",
		[EARNING, creditFor(EARNING, 85, { CreditReasonCode: 'PEC Adjustment Credit' })],
		/is your partner earned credit/,
	],
])('a credit at retail goes by %s', async (_, lines, price) => {
	expect(await creditsOf(lines, RETAIL)).toEqual([
		typeof price === 'number' ? price : expect.stringMatching(price),
	]);
});

test("a plan's credits are one line, so that usage which is credited in full leaves no cent", async () => {
	const usage = ['A', 'B', 'C'].map((name) => azure(name, 0.03, { SkuId: name }));
	const { price, lines } = await billOf(
		[...usage, ...usage.map((one) => creditFor(one, 0.03))],
		[],
		{ markup: 15 },
	);
	expect([price, lines[1].description, lines[1].sku]).toEqual([
		0,
		'Azure plan, credit, 1 Nov to 30 Nov',
		null,
	]);
});

const ELSEWHERE = expect.stringContaining('whose charge is on another invoice');

test.each([
	['in full', [seats(), creditFor(seats(), 100)], AT_14, -140],
	['in part', [seats(), creditFor(seats(), 25)], AT_14, -35],
	[
		'in two parts',
		[seats(), creditFor(seats(), 80), creditFor(seats(), 20, { SkuName: 'Calls' })],
		AT_14,
		-140,
	],
	[
		'for some days',
		[
			seats(),
			creditFor(seats(), 10, { ChargeStartDate: '2026-07-05', ChargeEndDate: '2026-07-06' }),
		],
		AT_14,
		-14,
	],
	[
		'without days or a SKU',
		[seats(), creditFor(seats(), 10, { ChargeStartDate: '', ChargeEndDate: '', ProductId: '' })],
		AT_14,
		-14,
	],
	[
		'with the seats that were added',
		[seats(), ...ADDED, creditFor(seats(), 109.68)],
		AT_14,
		-153.55,
	],
	['for the added seats alone', [seats(), ...ADDED, creditFor(ADDED[1], 9.68)], AT_14, -13.55],
	[
		'by the markup of its product',
		[creditFor(seats(), 100)],
		[{ product: 'license', markup: 40 }],
		-140,
	],
	[
		'by the rule of its cycle',
		[creditFor(seats(), 100, { ChargeStartDate: '2026-07-20' })],
		[{ from: '2026-07-02', markup: 40 }],
		-115,
	],
	[
		'by a rule that names credits',
		[seats(), creditFor(seats(), 100)],
		[
			{ customer: 'Contoso', monthlyPrice: 14 },
			{ product: 'credit', markup: 0 },
		],
		-100,
	],
	['alone', [creditFor(seats(), 100)], AT_14, ELSEWHERE],
	[
		'for an earlier cycle',
		[
			seats(),
			creditFor(seats(), 100, { ChargeStartDate: '2026-06-01', ChargeEndDate: '2026-06-30' }),
		],
		AT_14,
		ELSEWHERE,
	],
	[
		'for days that run on',
		[seats(), creditFor(seats(), 100, { ChargeEndDate: '2026-08-30' })],
		AT_14,
		ELSEWHERE,
	],
	[
		'beside another subscription',
		[seats({ SubscriptionId: 'other' }), creditFor(seats(), 100)],
		AT_14,
		ELSEWHERE,
	],
	['beside another SKU', [seats({ SkuId: '9' }), creditFor(seats(), 100)], AT_14, ELSEWHERE],
	['for more than was charged', [seats(), creditFor(seats(), 101)], AT_14, ELSEWHERE],
	[
		'whose price is not known',
		[seats({ ChargeType: 'odd' }), creditFor(seats(), 100)],
		AT_14,
		expect.stringContaining('what it offsets has none'),
	],
])('seats are credited %s', async (_, lines, rules, price) => {
	expect(await creditsOf(lines, rules)).toEqual([price]);
});
