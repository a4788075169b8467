const { YEAR, license } = require('../simulator/charges');
const { guid } = require('../simulator/data');

const [JUNE, FROM_20, FROM_25] = ['18', '20', '25'].map((day) => [`2021-06-${day}`, '2021-07-17']);
const E1 = { ProductId: 'CFQ7TTC0LF8Q', SkuName: 'Office 365 E1' };
const TRIAL = { ProductQualifiers: '["Trial"]' };
const THREE_YEARS = { TermAndBillingCycle: 'Three-Years commitment for monthly/yearly billing' };
const ANNUAL = { BillingFrequency: 'Annual', ...THREE_YEARS };
const PREPAID = { BillingFrequency: '', TermAndBillingCycle: 'Annual' };
const bought = license('new', 10.08, ...JUNE, 10.08, 10, 100.8);
const boughtMany = license('new', 10.08, ...JUNE, 10.08, 300, 3024);
const raised = [
	license('addQuantity', 10.08, ...FROM_20, -9.408, 10, -94.08),
	license('addQuantity', 10.08, ...FROM_20, 9.408, 12, 112.89),
];
const inMarch = (type, day, price, before, refund, after, charge) => [
	license(type, 12, `2022-03-${day}`, '2022-04-04', -price, before, -refund),
	license(type, 12, `2022-03-${day}`, '2022-04-04', price, after, charge),
];

/** An annual term with monthly billing, from these first days of its cycles. */
function cycles(...days) {
	return days.slice(0, -1).map((day, index) => {
		const end = new Date(Date.parse(days[index + 1]) - 86_400_000).toISOString().slice(0, 10);
		return license(index ? 'cycleCharge' : 'new', 10, day, end, 10, 1, 10, {
			...YEAR,
			SubscriptionStartDate: days[0],
		});
	});
}
const in2021 = (text) => text.split(' ').map((day) => `2021-${day}`);
const months = (text) =>
	text.split(', ').map((span) => {
		const [from, to] = in2021(span);
		return license('new', 10, from, to, 10, 1, 10, {
			SubscriptionStartDate: from,
			SubscriptionId: guid('one'),
		});
	});

/**
 * The figures of Microsoft's "Billing scenarios for one-time and select recurring purchases in new commerce".
 * Each is [what, lines, cost, the bill's lines at 15 a month as [quantity, price]]. A price is null where
 * Microsoft's own table contradicts its formula.
 */
const SCENARIOS = [
	['a purchase', [bought], 100.8, [[10, 150]]],
	[
		'a renewal',
		[license('renew', 10.08, '2021-07-18', '2021-08-17', 10.08, 10, 100.8)],
		100.8,
		[[10, 150]],
	],
	[
		'a month of a year',
		[license('cycleCharge', 10.08, '2021-07-18', '2021-08-17', 10.08, 10, 100.8, YEAR)],
		100.8,
		[[10, 150]],
	],
	[
		'a prepaid year',
		[
			license('new', 120.96, '2021-06-18', '2022-06-17', 120.96, 10, 1209.6, {
				...YEAR,
				BillingFrequency: '',
			}),
		],
		1209.6,
		[[10, 1800]],
	],
	[
		'two seats added',
		[bought, ...raised],
		119.61,
		[
			[10, 150],
			[2, 28],
		],
	],
	[
		'four seats then removed',
		[
			bought,
			...raised,
			license('removeQuantity', 10.08, ...FROM_20, -9.408, 12, -112.89),
			license('removeQuantity', 10.08, ...FROM_20, 9.408, 8, 75.26),
		],
		81.98,
		[
			[10, 150],
			[2, 28],
			[-4, -56],
		],
	],
	[
		'five changes in a month',
		[
			license('new', 12, '2022-03-05', '2022-04-04', 12, 10, 120),
			...inMarch('addQuantity', '07', 11.23, 10, 112.25, 15, 168.38),
			...inMarch('addQuantity', '10', 10.06, 15, 150.96, 25, 251.61),
			...inMarch('removeQuantity', '12', 9.29, 25, 232.25, 23, 213.67),
			...inMarch('removeQuantity', '14', 8.52, 23, 195.87, 20, 170.32),
			...inMarch('addQuantity', '25', 4.26, 20, 85.16, 30, 127.74),
		],
		275.23,
		[
			[10, 150],
			[5, 70.16],
			[10, 125.81],
			[-2, -23.23],
			[-3, -31.94],
			[10, 53.23],
		],
	],
	[
		'a cancellation',
		[
			license('new', 10.08, '2021-07-15', '2021-08-14', 10.08, 10, 100.8),
			license('cancelImmediate', 10.08, '2021-07-17', '2021-08-14', -9.42, 10, -94.2),
		],
		6.6,
		[
			[10, 150],
			[-10, -140.32],
		],
	],
	[
		'a full upgrade',
		[
			boughtMany,
			license('convert', 10.08, ...FROM_25, -7.72, 300, -2316),
			license('convert', 6.43, ...FROM_25, 4.92, 300, 1476, {
				...E1,
				SubscriptionId: bought.SubscriptionId,
			}),
		],
		2184,
		[
			[300, 4500],
			[-300, -3450],
			[300, 3450],
		],
	],
	[
		'a partial upgrade',
		[
			boughtMany,
			license('convert', 10.08, ...FROM_25, -7.72, 100, -772),
			license('convert', 6.43, ...FROM_25, 4.92, 100, 492, E1),
		],
		2744,
		[
			[300, 4500],
			[-100, -1150],
			[100, 1150],
		],
	],
	[
		'a trial that is converted',
		[
			license('new', 0, '2021-06-25', '2021-07-24', 0, 25, 0, TRIAL),
			license('convert', 0, '2021-06-25', '2021-07-24', 0, 25, 0, TRIAL),
			license('convert', 52.61, '2021-06-25', '2021-07-24', 52.61, 25, 1315.25),
		],
		1315.25,
		[
			[25, 0],
			[25, 375],
			[-25, 0],
		],
	],
	[
		'annual to monthly billing',
		[
			license('new', 250, '2021-09-20', '2022-09-19', 250, 10, 2500, ANNUAL),
			license('changeBillingPlan', 20, '2022-09-20', '2022-10-19', 20, 10, 200, THREE_YEARS),
		],
		2700,
		[
			[10, 1800],
			[10, 150],
		],
	],
	[
		'monthly to annual billing',
		[
			license('new', 20, '2021-09-20', '2021-10-19', 20, 10, 200, THREE_YEARS),
			license('changeBillingPlan', 250, '2021-10-20', '2022-09-19', 229.16, 10, 2291.6, ANNUAL),
		],
		2491.6,
		[
			[10, 150],
			[10, 1650],
		],
	],
	[
		'months bought on the last day',
		months('01-31 02-27, 02-28 03-27, 05-31 06-29, 06-30 07-29, 07-31 08-30'),
		50,
		Array(5).fill([1, 15]),
	],
	[
		'months bought on the day before',
		months('01-30 02-27, 02-27 03-26, 05-30 06-29, 06-29 07-28, 07-30 08-29'),
		50,
		Array(5).fill([1, 15]),
	],
	[
		'a year bought on the last day',
		cycles(
			...in2021('01-31 02-28 03-31 04-30 05-31 06-30 07-31 08-31 09-30 10-31 11-30 12-31'),
			'2022-01-31',
		),
		120,
		Array(12).fill([1, 15]),
	],
	[
		'a year bought on the day before',
		cycles(
			...in2021('01-30 02-27 03-30 04-29 05-30 06-29 07-30 08-30 09-29 10-30 11-29 12-30'),
			'2022-01-30',
		),
		120,
		Array(12).fill([1, 15]),
	],
	[
		'metered use beside a subscription',
		[
			license('new', 10, ...JUNE, 10, 1, 10),
			license('new', 0.1, ...JUNE, 0.1, 50, 5, {
				MeterDescription: 'Minutes',
				UnitType: '1 Minute',
			}),
		],
		15,
		[
			[1, 15],
			[1, null],
		],
	],
	[
		'a migration to a prepaid year',
		[license('new', 192, '2022-01-25', '2023-01-24', 192, 1, 192, PREPAID)],
		192,
		[[1, 180]],
	],
	[
		'a migration within a month',
		[
			license('new', 16, '2022-01-25', '2022-02-20', 15.42, 1, 15.42, {
				TermAndBillingCycle: 'Annual',
			}),
		],
		15.42,
		[[1, null]],
	],
	[
		'a migration within a year',
		[license('new', 192, '2022-01-25', '2022-07-20', 95.21, 1, 95.21, PREPAID)],
		95.21,
		[[1, null]],
	],
	[
		'a migration with a month of 13',
		[license('new', 16, '2022-01-25', '2023-02-24', 16, 1, 16, { TermAndBillingCycle: 'Annual' })],
		16,
		[[1, null]],
	],
];

module.exports = { SCENARIOS };
