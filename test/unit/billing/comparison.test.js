const { REAL_MONTH, azure, license } = require('../../simulator/charges');
const { guid } = require('../../simulator/data');
const { billOf, failureOf } = require('./billHelpers');

const AT_15 = [{ monthlyPrice: 15 }];
const JULY = ['2026-07-01', '2026-07-31'];
const month = (fields) =>
	license('cycleCharge', 10, '2026-11-01', '2026-11-30', 10, 10, 100, fields);
const [OCTOBER, NOVEMBER] = [
	['2026-10-01', '2026-10-31'],
	['2026-11-01', '2026-11-30'],
];
const cycle = (period, seats, price = 10, type = 'cycleCharge', fields = {}) =>
	license(type, price, ...period, price, seats, seats * price, fields);
const NAME = 'Microsoft 365 Business Standard';
const added = REAL_MONTH.slice(1, 3);
const yearly = (type) =>
	cycle(['2026-11-09', '2027-11-08'], 1, 120, type, { BillingFrequency: 'Annual' });
const metered = (cost) => cycle(NOVEMBER, 1, cost, 'new', { MeterDescription: 'Mails' });
const stays = azure('Storage', 1);

test.each([
	[
		[cycle(OCTOBER, 10)],
		[cycle(NOVEMBER, 10), ...added],
		[[`${NAME}, 5 seats added on 16 November`, 25, 'seats']],
	],
	[
		[cycle(OCTOBER, 10), ...added],
		[cycle(NOVEMBER, 15, 11)],
		[
			[`${NAME}, 15 seats in place of 10`, 50, 'seats'],
			[`${NAME}, 5 seats added on 16 November, was on the last bill`, -25, 'oneOff'],
			[`${NAME} has another price, from 10.00 EUR to 11.00 EUR a seat`, 15, 'price'],
		],
	],
	[
		[stays],
		[stays, cycle(NOVEMBER, 2, 10, 'renew')],
		[[`${NAME}, 2 seats, 1 Nov to 30 Nov, is a renewal`, 20, 'new']],
	],
	[[stays], [stays, yearly('new')], [[`${NAME}, 1 seat, 9 Nov 2026 to 8 Nov 2027`, 120, 'new']]],
	[
		[stays],
		[stays, yearly('renew')],
		[[`${NAME}, 1 seat, 9 Nov 2026 to 8 Nov 2027, is a renewal`, 120, 'oneOff']],
	],
	[
		[stays],
		[stays, cycle(['2026-11-09', ''], 1, 99, 'new')],
		[[`${NAME}, 1 seat, 9 Nov 2026`, 99, 'oneOff']],
	],
	[
		[stays, yearly('new')],
		[stays],
		[
			[
				`${NAME}, 1 seat, 9 Nov 2026 to 8 Nov 2027, was on the last bill and is not due now`,
				-120,
				'oneOff',
			],
		],
	],
	[[stays, cycle(OCTOBER, 2)], [stays], [[`${NAME} has ended`, -20, 'ended']]],
	[
		[cycle(['2026-10-20', OCTOBER[1]], 1, 4)],
		[cycle(NOVEMBER, 1)],
		[[`${NAME} is charged for another length of time`, 6, 'oneOff']],
	],
	[
		[cycle(OCTOBER, 1)],
		[cycle(OCTOBER, 1), cycle(NOVEMBER, 1)],
		[[`${NAME} is charged for another length of time`, 10, 'oneOff']],
	],
	[
		[cycle(OCTOBER, 2)],
		[cycle(NOVEMBER, 2, 12, 'renew')],
		[[`${NAME} has renewed at another price, from 10.00 EUR to 12.00 EUR a seat`, 4, 'price']],
	],
	[
		[cycle(OCTOBER, 2, 8, 'cycleCharge', { PromotionId: 'P' })],
		[cycle(NOVEMBER, 2, 10, 'renew')],
		[
			[
				`${NAME}: its promotion has ended, so the price goes from 8.00 EUR to 10.00 EUR a seat`,
				4,
				'price',
			],
		],
	],
	[
		[cycle(OCTOBER, 1)],
		[yearly('changeBillingPlan')],
		[[`${NAME} has a new billing plan, annual in place of monthly`, 110, 'oneOff']],
	],
	[
		[stays],
		[stays, yearly('changeBillingPlan')],
		[[`${NAME}, 1 seat, 9 Nov 2026 to 8 Nov 2027, is on a new billing plan`, 120, 'oneOff']],
	],
	[
		[cycle(['2026-10-20', OCTOBER[1]], 1, 4)],
		[cycle(NOVEMBER, 1, 10, 'renew')],
		[[`${NAME} has renewed, and is charged for another length of time`, 6, 'oneOff']],
	],
	[[stays], [stays, cycle(NOVEMBER, 3, 10, 'new'), cycle(NOVEMBER, 3, -10, 'cancelImmediate')], []],
	[[cycle(OCTOBER, 3)], [cycle(NOVEMBER, 3, 10, 'cycleCharge', { SubscriptionId: 'moved' })], []],
	[
		[azure('Storage', 10), azure('Backup', 7)],
		[azure('Storage', 12), azure('Backup', 5)],
		[
			['Azure plan, usage of Backup', -2, 'usage'],
			['Azure plan, usage of Storage', 2, 'usage'],
		],
	],
	[
		[cycle(OCTOBER, 15, 11.2258, 'cycleCharge', { Subtotal: 168.38 })],
		[cycle(NOVEMBER, 200, 11.2258, 'cycleCharge', { Subtotal: 2245.16 })],
		[[`${NAME}, 200 seats in place of 15`, 2076.78, 'seats']],
	],
	[
		[cycle(OCTOBER, 1, 10)],
		[cycle(NOVEMBER, 100, 10.01)],
		[
			[`${NAME}, 100 seats in place of 1`, 990, 'seats'],
			[`${NAME} has another price, from 10.00 EUR to 10.01 EUR a seat`, 1, 'price'],
		],
	],
	[[metered(5)], [metered(8)], [[`${NAME}, usage`, 3, 'usage']]],
	[
		[stays],
		[stays, REAL_MONTH[4], REAL_MONTH[7], REAL_MONTH[17]],
		[
			['Microsoft 365 Business Premium, 4 seats moved here on 16 November', 35.2, 'seats'],
			['Visio Plan 2, 3 seats canceled on 4 November', -32.4, 'ended'],
			['Virtual Machines Dv5 Series - US East, credit on 1 November', -25, 'oneOff'],
		],
	],
	[
		[REAL_MONTH[18]],
		[{ ...REAL_MONTH[18], Subtotal: 150 }],
		[
			[
				'Reserved VM Instance - US East has another price, from 140.00 EUR to 150.00 EUR',
				10,
				'price',
			],
		],
	],
	[
		[azure('Storage', 10), azure('Backup', 7), azure('Network', 1)],
		[azure('Storage', 30.004), azure('', 2.004), azure('Network', 1)],
		[
			['Azure plan, usage of Storage', 20.01, 'usage'],
			['Azure plan, usage of Backup', -7, 'usage'],
			['Azure plan, usage of other services', 2, 'usage'],
		],
	],
])('says why a bill has changed (%#)', async (previous, lines, expected) => {
	const { changes } = await billOf(lines, [], { markup: 0, previous });
	expect(changes.map(Object.values)).toEqual(expected);
});

test('is of the same customer and currency, and needs both prices', async () => {
	const others = [
		month({ CustomerId: guid('other'), CustomerDomainName: '' }),
		month({ Currency: 'USD' }),
	];
	expect(await billOf([month()], AT_15, { previous: others })).toMatchObject({
		previousPrice: 0,
		changes: [{ amount: 150, reason: 'new' }],
	});
	expect(await billOf([month()], AT_15, { previous: [stays] })).toMatchObject({
		price: 150,
		previousPrice: null,
		changes: null,
	});
	expect(await billOf([stays], AT_15, { previous: [month()] })).toMatchObject({
		price: null,
		previousPrice: 150,
		changes: null,
	});
});

test.each([
	[[{ monthlyPrice: 10.08 }], 100.8],
	[[{ markup: 15 }], 115.92],
	[[{ margin: 7 }], 108.38],
])('more seats at an unchanged price are one change, by the rules %j', async (rules, amount) => {
	const [previous, lines] = [
		[cycle(OCTOBER, 2, 10.08)],
		[cycle(NOVEMBER, 12, 10.08, 'cycleCharge', { Subtotal: 120.96 })],
	];
	expect((await billOf(lines, rules, { previous })).changes).toMatchObject([
		{ reason: 'seats', amount },
	]);
});

test('the invoice to compare with must be readable, and not be a later one', async () => {
	const failure = (previous) => failureOf(billOf([cycle(OCTOBER, 1)], [], { previous }));
	expect([await failure([month({ Subtotal: 'n/a' })]), await failure([month()])]).toEqual([
		expect.stringMatching(
			/^The invoice in 'Compare With Invoice' cannot be read\. Line 1 has a 'Subtotal'.* \| Nothing/,
		),
		"The invoice in 'Compare With Invoice' is for November 2026, which is later than this one's October 2026 | Choose an earlier invoice.",
	]);
});

describe('the changes since the last bill', () => {
	const changesOf = async (previous, lines) =>
		(await billOf(lines, [], { markup: 0, previous })).changes.map(({ reason, amount }) => [
			reason,
			amount,
		]);
	const cycle = (from, to, seats, cost = 10 * seats) =>
		license('cycleCharge', 10, from, to, 10, seats, cost);

	test.each([
		[
			'February and March are alike',
			cycle('2026-02-01', '2026-02-28', 1),
			cycle('2026-03-01', '2026-03-31', 2),
			[['seats', 10]],
		],
		[
			'four days more are not',
			cycle('2026-02-02', '2026-02-28', 1),
			cycle('2026-03-01', '2026-03-31', 2),
			[['oneOff', 10]],
		],
		[
			'charges without an end are alike',
			cycle('2026-02-01', '', 1),
			cycle('2026-03-01', '', 2),
			[['seats', 10]],
		],
		['no seats have no price to compare', cycle(...JULY, 0), cycle(...JULY, 2), [['seats', 20]]],
	])('%s', async (_, before, now, changes) => {
		expect(await changesOf([before], [now])).toEqual(changes);
	});
});
