const { DAY } = require('../simulator/data');
const { createUntidyData } = require('../simulator/untidy');
const { PARTS } = require('../simulator/untidy/usage');
const { source } = require('./helpers');

const { usageTrends } = source('billing/dailyUsage');
const { trendOf } = source('billing/trend');

const JUMP = { timesUsual: 3, aboveUsual: 50 };
const batchOf = (lines) => [lines.map((line) => ({ text: JSON.stringify(line) }))];

test.each([
	[
		[0.1, 0.1, 0.2, 0.2, 0, 0.45, 0.1],
		{ usual: 0.15, peak: 0.45, peakDay: 5, aboveUsual: 0.3, timesUsual: 3, hasJumped: false },
	],
	[[0, 0, 0, 60, 0, 0], { usual: 0, timesUsual: null, hasJumped: true, sparkline: '▁▁▁█▁▁' }],
	[[100, 100, 100, 299, 0, -5], { hasJumped: false, sparkline: '▃▃▃█▁▁' }],
	[[1, 1, 900, 1, 1], { usual: null, aboveUsual: null, timesUsual: null, hasJumped: null }],
	[[...Array(20).fill(900), ...Array(14).fill(10), 5, 70, 5], { usual: 10, hasJumped: true }],
])('the trend of %j', (amounts, expected) => {
	expect(
		trendOf(
			amounts.map((subtotal, day) => ({ day, subtotal })),
			JUMP,
		),
	).toMatchObject(expected);
});

test('on every day of two months, the miner and the new customer have jumped, and nobody else', async () => {
	const { customers, usageOf } = createUntidyData();
	for (let now = Date.parse('2027-01-01'); now < Date.parse('2027-03-01'); now += DAY) {
		const today = new Date(now).toISOString().slice(0, 10);
		const rows = await usageTrends({
			read: (period) => batchOf(usageOf(period, now)),
			jump: JUMP,
			today,
		});
		expect(
			rows.filter(({ hasJumped }) => hasJumped !== false).map(({ customerId }) => customerId),
		).toEqual([PARTS.miner, PARTS.newcomer].map((index) => customers[index].id));
	}
});

test.each([
	['2027-01-24', false],
	['2027-01-25', true],
])(
	'on %s a late line does not stand for the last period, and isStale is %s',
	async (today, isStale) => {
		const line = (UsageDate) => ({
			CustomerId: 'a',
			UsageDate,
			BillingCurrency: 'USD',
			BillingPreTaxTotal: 1,
		});
		const periods = { current: ['2026-12-30', '2027-01-20'], last: ['2026-12-29', '2026-12-30'] };
		const [row] = await usageTrends({
			read: (period) => batchOf(periods[period].map(line)),
			jump: JUMP,
			today,
		});
		expect(row).toMatchObject({ isStale, monthToDate: 2, latestDay: '2027-01-20' });
		expect(row.days.slice(0, 3).map(({ subtotal }) => subtotal)).toEqual([1, 2, 0]);
	},
);
