const { source } = require('../helpers');

const { Calendar } = source('domain/billing/trend/days');
const { TrendMemory } = source('domain/billing/trend/memory');
const { judge } = source('domain/billing/trend/spells');
const { trendSummary } = source('domain/billing/trend/summary');
const { usageTrends } = source('domain/billing/trend/trends');
const { sparkline, verdictOnDays } = source('domain/billing/trend/verdict');
const { daysAfter } = source('plumbing/common/days');

const JUMP = { timesUsual: 3, aboveUsual: 50 };
const dayOf = (index) => daysAfter('2027-01-01', index);
const daysOf = (amounts, first = 0) =>
	amounts.flatMap((subtotal, index) =>
		subtotal === null ? [] : { day: dayOf(first + index), subtotal },
	);
const steady = (length, amount = 30) => Array(length).fill(amount);

function trendsOf(byCustomer, today, more) {
	const lines = Object.entries(byCustomer).flatMap(([CustomerId, days]) =>
		days.map(({ day, subtotal }) => ({
			text: JSON.stringify({
				CustomerId,
				UsageDate: day,
				BillingCurrency: 'USD',
				BillingPreTaxTotal: subtotal,
			}),
		})),
	);
	const read = (period) => (more?.onRead?.(), period === 'current' ? [lines] : []);
	return usageTrends({ read, jump: JUMP, today: dayOf(today), ...more });
}

const verdictOf = (days, others, stored) => {
	const calendar = new Calendar([...days, ...others], dayOf(99));
	return verdictOnDays(days, { jump: JUMP, calendar, memory: new TrendMemory(stored), key: 'a' });
};

test("the export's days are those up to today with a spend of 1, for 62 days, in order", () => {
	const totals = [...daysOf([1, 5], 62), ...daysOf([5, 5, 0.99])];
	const calendar = new Calendar(totals, dayOf(62));
	expect(calendar.days).toEqual([dayOf(1), dayOf(62)]);
	expect(calendar.filled(daysOf([0.5], 7))).toEqual([
		...daysOf([0], 1),
		...daysOf([0.5], 7),
		...daysOf([0], 62),
	]);
});

test("today's spend is judged, and a day from 62 days before the newest is neither shown nor the usual", async () => {
	const [row] = await trendsOf(
		{ a: [...daysOf([1000, 20]), ...daysOf([10, 30], 57), ...daysOf([900], 62)] },
		62,
	);
	expect(row).toMatchObject({ hasJumped: true, peak: 900, usual: 20, isOver: false });
	const rows = await trendsOf({ a: daysOf([7, 8]), b: daysOf([9], 62) }, 62);
	expect(rows.find(({ customerId }) => customerId === 'a').days).toEqual([
		...daysOf([8], 1),
		...daysOf([0], 62),
	]);
});

test('a jump that has ended is over', async () => {
	expect(await trendsOf({ a: daysOf([...steady(8), 900, 30]) }, 10)).toMatchObject([
		{ isOver: true },
	]);
});

test('the export is read again only if there are drivers to find', async () => {
	const onRead = jest.fn();
	await trendsOf({ a: daysOf(steady(9)) }, 9, { includeDrivers: true, onRead });
	expect(onRead).toHaveBeenCalledTimes(2);
});

test("a newcomer's usual is the export's last 14 days, but a customer with days of its own is none", () => {
	const others = daysOf(steady(21));
	expect(verdictOf(daysOf([900], 20), others).baseline).toEqual({
		usual: 0,
		days: daysOf(steady(14, 0), 6),
	});
	const late = verdictOf(daysOf([40, 40, 40, 40, 40, 45], 15), others);
	expect([late.hasJumped, late.baseline.usual]).toEqual([false, 40]);
});

test('a jump is news for a week after it, in a first run', () => {
	const days = daysOf([...steady(8), 900]);
	expect([15, 16].map((latest) => verdictOf(days, daysOf([5], latest)).hasJumped)).toEqual([
		true,
		false,
	]);
});

test('the peak is that of the days which are news', () => {
	const { peak } = verdictOf(daysOf([...steady(8), 900, 500, 500, 600]), []);
	expect(peak).toEqual({ day: dayOf(11), subtotal: 600 });
});

describe('what a day is compared with', () => {
	const baselineOfLast = (amounts, standIn) =>
		judge(daysOf(amounts), JUMP, () => standIn).baselines.get(dayOf(amounts.length - 1));

	test('has a day that jumped only once that is more than 14 days old', () => {
		const hasSpike = (after) =>
			baselineOfLast([...steady(8), 900, 30, ...steady(after - 2, null), 30]).days.some(
				({ subtotal }) => subtotal === 900,
			);
		expect([14, 15].map(hasSpike)).toEqual([false, true]);
	});

	test('is its own days from a week of them on, and else what stands in', () => {
		const standIn = { usual: 99, days: [] };
		expect([7, 8].map((count) => baselineOfLast(steady(count), standIn).usual)).toEqual([99, 30]);
	});

	test('is one day only for a rise that lasts all of six', () => {
		const spellsOf = (amounts) => judge(daysOf(amounts), JUMP, () => undefined).spells.length;
		expect([spellsOf([9, ...steady(6, 200)]), spellsOf([9, ...steady(5, 200), 9])]).toEqual([1, 0]);
	});
});

test('a credit, and a time without spend, have the lowest bar', () => {
	expect([sparkline(daysOf([-50, 70])), sparkline(daysOf([0, 0]))]).toEqual(['▁█', '▁▁']);
});

test('a driver without a place is told as usage', () => {
	const [peak] = daysOf([90]);
	const driver = {
		service: null,
		resourceGroup: null,
		azureSubscription: null,
		region: null,
		resource: null,
		aboveUsual: 60,
	};
	expect(trendSummary({}, { peak, baseline: { usual: 30 } }, { currency: 'USD', driver })).toMatch(
		/ The largest rise is 60.00 USD for usage\.$/,
	);
});
