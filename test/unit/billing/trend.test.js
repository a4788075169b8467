const { DAY } = require('../../simulator/data');
const { createUntidyData } = require('../../simulator/untidy');
const { randomFrom } = require('../../simulator/untidy/random');
const { PARTS } = require('../../simulator/untidy/usage');
const { fc, source } = require('../helpers');

const { TrendMemory } = source('domain/billing/trend/memory');
const { usageTrends } = source('domain/billing/trend/trends');

const JUMP = { timesUsual: 3, aboveUsual: 50 };
/** Day 0 is Friday, 1 January 2027. */
const dayOf = (index) => new Date(Date.UTC(2027, 0, 1) + index * DAY).toISOString().slice(0, 10);
const line = (CustomerId, index, BillingPreTaxTotal, more) => ({
	CustomerId,
	UsageDate: dayOf(index),
	BillingCurrency: 'USD',
	BillingPreTaxTotal,
	...more,
});
const linesOf = (amounts, id = 'a', first = 0) =>
	amounts.flatMap((amount, index) => (amount === null ? [] : line(id, first + index, amount)));
const steady = (length, amount = 30) => Array(length).fill(amount);

/** The lines of today's month are the current period, and the others the last. */
function trends(lines, todayIndex, more) {
	const today = dayOf(todayIndex);
	const read = (period) => [
		lines
			.filter(({ UsageDate }) => UsageDate >= today.slice(0, 7) === (period === 'current'))
			.map((one) => ({ text: JSON.stringify(one) })),
	];
	return usageTrends({ read, jump: JUMP, today, ...more });
}
const trendOf = async (amounts, more) => (await trends(linesOf(amounts), amounts.length, more))[0];

/** A published workflow, which keeps its memory as text. */
function workflow() {
	let stored;
	return async (lines, todayIndex) => {
		const memory = new TrendMemory(stored);
		const rows = await trends(lines, todayIndex, { memory });
		stored = memory.toText(dayOf(todayIndex));
		return rows;
	};
}

test.each([
	[
		[0.1, 0.1, 0.2, 0.2, 0, 0.45, 0.1],
		{
			usual: 0.15,
			peak: 0.45,
			peakDay: dayOf(5),
			aboveUsual: 0.3,
			timesUsual: 3,
			hasJumped: false,
			jumpedSince: null,
			isOver: null,
		},
	],
	[[0, 0, 0, 60, 0, 0], { usual: 0, timesUsual: null, hasJumped: true }],
	[[100, 100, 100, 299, 1, 1], { hasJumped: false, sparkline: '▃▃▃█▁▁' }],
	[
		[1, 1, 900],
		{ usual: null, aboveUsual: null, timesUsual: null, hasJumped: null, forecast: null },
	],
	[
		[...steady(20, 900), ...steady(14, 10), 5, 70, 5],
		{ usual: 10, hasJumped: true, sparkline: '▂▂▂▂▂▂▂▂▂▂▂▂▂▂▂█▂' },
	],
	[[...steady(8, 30.1), 90.3], { hasJumped: true, timesUsual: 3 }],
	[[...steady(8, 30.1), 90.29], { hasJumped: false }],
	[[...steady(8, 1.1), 51.1], { hasJumped: true }],
	[[...steady(8, 1.1), 51.09], { hasJumped: false }],
	[[...steady(8, -60), 0], { usual: -60, hasJumped: false, timesUsual: null }],
	[[...steady(8), 900, 30, 30, 30], { hasJumped: false, peak: 30 }],
	[
		[...steady(14), ...steady(9, 900)],
		{ hasJumped: true, usual: 30, jumpedSince: dayOf(14), isOver: false },
	],
	[
		[...steady(14), ...steady(9, 900), 30, 800],
		{ hasJumped: true, usual: 30, jumpedSince: dayOf(24), peak: 800 },
	],
	[[...steady(14), ...steady(16, 900)], { hasJumped: true, isOver: false }],
	[[...steady(14), ...steady(17, 900)], { hasJumped: false, usual: 900 }],
	[[30, ...steady(8, 900)], { hasJumped: true, jumpedSince: dayOf(1) }],
	[[9, 9, ...steady(5, 200)], { hasJumped: false }],
	[[200, 9, 9, 200], { hasJumped: false, usual: 9 }],
	[[30, null, null, null, 30, 30, null, null, 60], { hasJumped: false, usual: 30 }],
	[[500, ...steady(6), 500, ...steady(6), 500], { hasJumped: false }],
	[[...steady(7), 500, ...steady(6), 500], { hasJumped: true }],
])('the trend of %j', async (amounts, expected) => {
	expect(await trendOf(amounts)).toMatchObject(expected);
});

test('without thresholds, only a rise is a jump', async () => {
	const jump = { timesUsual: 0, aboveUsual: 0 };
	expect([
		(await trendOf(steady(9), { jump })).hasJumped,
		(await trendOf([...steady(8), 31], { jump })).hasJumped,
	]).toEqual([false, true]);
});

test('a spike of one day is said to go on, then to look over, and then to be over', async () => {
	const summaries = [];
	for (const after of [0, 1, 2, 3])
		summaries.push((await trendOf([...steady(10), 1900, ...steady(after)])).summary);
	const opening =
		'a has jumped since 11 January: 1,900.00 USD on 11 January, against a usual 30.00 USD a day.';
	expect(summaries).toEqual([
		`${opening} It goes on.`,
		`${opening} It looks over: 12 January has 30.00 USD so far.`,
		`${opening} It is over: 12 January has 30.00 USD.`,
		'a has no new jump: 30.00 USD on 14 January, against a usual 30.00 USD a day.',
	]);
});

test('what is not known is said', async () => {
	const outline = async (...args) =>
		(await trends(...args)).map(({ hasJumped, isStale, latestDay, notice, summary }) => [
			hasJumped,
			isStale,
			latestDay,
			notice,
			notice && summary.endsWith(notice),
		]);
	const [tooFew, future] = [
		'Microsoft has too few days of usage to compare for some customers, so a jump of theirs would not show.',
		'Some usage is dated in the future, and is not judged until that day.',
	];
	expect(await outline(linesOf(steady(9)), 12)).toEqual([[false, false, dayOf(8), null, null]]);
	expect(await outline([...linesOf(steady(9)), line('a', 13, 0.01)], 13)).toEqual([
		[
			false,
			true,
			dayOf(8),
			'Microsoft has no usage after 9 January, so a jump since then would not show.',
			true,
		],
	]);
	expect(await outline(linesOf(steady(2, 0.5)), 2)).toEqual([
		[null, false, dayOf(1), tooFew, true],
	]);
	expect(await outline([...linesOf([...steady(9), 900]), line('a', 40, 5)], 10)).toEqual([
		[true, false, dayOf(9), future, true],
	]);
	expect(await outline([line('a', 40, 5)], 10)).toEqual([
		[
			null,
			true,
			null,
			`Microsoft has no usage up to today, so a jump since then would not show. ${tooFew} ${future}`,
			true,
		],
	]);
	expect((await trends([line('', 0, 5)], 1))[0].summary).toMatch(
		/^Your own usage has spent 5.00 USD on 1 January, and it is not known whether that is a jump\./,
	);
	await expect(trends([], 1)).rejects.toMatchObject({
		message: expect.stringContaining('no unbilled daily usage'),
		cure: expect.stringContaining('Currency Code'),
	});
	await expect(trends([line(undefined, 0, 5)], 1)).rejects.toThrow(
		"no column 'CustomerId', which a trend needs",
	);
	await expect(trends([line('a', 0, 5, { UsageDate: '' })], 1)).rejects.toThrow(
		"'UsageDate' that cannot be read",
	);
});

test('a line that is a year old adds no days, and a jump that is weeks old is no warning', async () => {
	const rows = await trends(
		[
			...linesOf(steady(30)),
			line('a', -365, 7),
			line('b', -365, 7),
			...linesOf([...steady(9), 900], 'c'),
		],
		30,
	);
	expect(
		rows.map(({ customerId, hasJumped, days }) => [customerId, hasJumped, days.length]),
	).toEqual([
		['c', false, 30],
		['b', null, 30],
		['a', false, 30],
	]);
});

test('a customer is new after a week in which the export has no line of it', async () => {
	const verdictAfter = async (days) =>
		(await trends([...linesOf(steady(days + 1), 'other'), line('new', days, 80)], days + 1))[0];
	expect([await verdictAfter(6), await verdictAfter(7)]).toMatchObject([
		{ hasJumped: null },
		{ hasJumped: true, usual: 0 },
	]);
});

test.each([
	[[...steady(13, 70), ...steady(7, 180), 90], 21, 2260, 2170 + 11 * 180],
	[[...steady(20, 100), 150], 21, 2150, 2150 + 10 * 100],
	[[null, null, 10, 20, 30, 5], 6, 65, 60 + 28 * 20],
	[steady(31, 10), 32, 0, 280],
])(
	'the forecast goes on like the last seven whole days (%#)',
	async (amounts, today, monthToDate, forecast) => {
		expect(await trends(linesOf(amounts), today)).toMatchObject([{ monthToDate, forecast }]);
	},
);

test('the drivers are the three largest rises, for who has jumped or is chosen', async () => {
	const use = (id, index, amount, ResourceGroup, name, more) =>
		line(id, index, amount, {
			CustomerDomainName: `${id}.example`,
			EntitlementId: 'ID',
			EntitlementDescription: 'Production',
			MeterCategory: 'Compute',
			ResourceGroup,
			ResourceLocation: 'eastus',
			ResourceURI: `/groups/${name}`,
			...more,
		});
	const usual = ['a', 'b'].flatMap((id) =>
		steady(8).flatMap((_, index) => [
			use(id, index, 100, 'big', 'old'),
			use(id, index, 10, index % 2 ? 'APP' : 'app', 'web'),
		]),
	);
	const peak = [
		use('a', 8, 101, 'big', 'old'),
		use('a', 8, 210, 'App', 'WEB'),
		use('a', 8, 205, 'app', 'miner'),
		use('a', 8, 40, '', '', {
			EntitlementDescription: '',
			MeterCategory: '',
			ResourceLocation: '',
			ResourceURI: '',
		}),
		use('a', 8, 2, 'tiny', 'disk'),
		use('a', 8, 7, 'euros', 'disk', { BillingCurrency: 'EUR' }),
		use('b', 8, 103, 'big', 'old'),
	];
	const [jumped, ...others] = await trends([...usual, ...peak], 9, { includeDrivers: true });
	expect(jumped.drivers).toEqual([
		{
			azureSubscription: 'Production',
			service: 'Compute',
			resourceGroup: 'app',
			region: 'eastus',
			aboveUsual: 405,
			resource: '/groups/miner',
		},
		{
			azureSubscription: 'id',
			service: null,
			resourceGroup: null,
			region: null,
			aboveUsual: 40,
			resource: null,
		},
		expect.objectContaining({ resourceGroup: 'tiny', aboveUsual: 2 }),
	]);
	expect(jumped.summary).toMatch(
		/^a.example \(a\) has jumped.* The largest rise is 405.00 USD for Compute in the resource group app of the Azure subscription Production in eastus, led by miner\.$/,
	);
	expect(others.map(({ drivers }) => drivers)).toEqual([null, null]);
	expect((await trends([...usual, ...peak], 9))[0].drivers).toBe(null);
	const chosen = await trends([...usual, ...peak, use('b', 8, 10, 'app', 'web')], 9, {
		includeDrivers: true,
		customer: { id: 'b' },
	});
	expect(chosen).toMatchObject([
		{ hasJumped: false, drivers: [{ resourceGroup: 'big', aboveUsual: 3 }] },
	]);
});

test('a published workflow remembers the usual when the last period has gone, and names a spike once it is whole no more', async () => {
	const run = workflow();
	await run(linesOf(steady(31)), 31);
	expect(await run(linesOf([900], 'a', 31), 33)).toMatchObject([{ hasJumped: true, usual: 30 }]);
	const verdicts = [];
	for (const today of [36, 37, 38])
		verdicts.push((await run(linesOf([900], 'a', 31), today))[0].hasJumped);
	expect(verdicts).toEqual([true, true, false]);
	await run(linesOf([5], 'other', 38), 39);
	expect(await run(linesOf([900], 'a', 31), 40)).toMatchObject([{ hasJumped: false }]);
});

test('on every day of two months, the miner and the new customer have jumped, and nobody else', async () => {
	const { customers, usageOf } = createUntidyData();
	for (let today = 0; today < 59; today += 3) {
		const rows = await trends(
			['last', 'current'].flatMap((period) => usageOf(period, Date.parse(dayOf(today)))),
			today,
		);
		expect(
			rows.filter(({ hasJumped }) => hasJumped !== false).map(({ customerId }) => customerId),
		).toEqual([PARTS.miner, PARTS.newcomer].map((index) => customers[index].id));
	}
});

const SHAPES = {
	steady: () => 1,
	quietAtWeekends: (day) => ([1, 2].includes((day + 700) % 7) ? 0.05 : 1),
	weeklyJob: (day) => ((day + 700) % 7 === 2 ? 8 : 1),
	growing: (day) => 1.02 ** day,
};
const spendOf = ({ shape, size, seed }, day) =>
	Math.round(size * SHAPES[shape](day) * randomFrom(seed * 1000 + day + 100)(90, 110)) / 100;

describe('the laws', () => {
	const customer = fc.record({
		shape: fc.constantFrom(...Object.keys(SHAPES)),
		size: fc.integer({ min: 5, max: 900 }),
		seed: fc.nat(999),
	});
	const tenant = fc.record({
		customers: fc.array(customer, { minLength: 1, maxLength: 3 }),
		today: fc.integer({ min: 0, max: 62 }),
		lag: fc.nat(2),
		gaps: fc.uniqueArray(fc.integer({ min: 4, max: 40 }), { maxLength: 3 }),
	});
	/** The newest day is half there. `abuse` is on top of the first customer's spend. */
	const exportOf = ({ customers, today, lag, gaps }, abuse = () => 0) =>
		customers.flatMap((one, place) =>
			Array.from({ length: 45 }, (_, age) => age + lag + 1)
				.filter((age) => !gaps.includes(age))
				.map((age) =>
					line(
						`c${place}`,
						today - age,
						(spendOf(one, today - age) + (place === 0 ? abuse(age - lag) : 0)) /
							(age === lag + 1 ? 2 : 1),
					),
				),
		);
	const check = (arbitraries, law) =>
		fc.assert(fc.asyncProperty(...arbitraries, law), { numRuns: 30 });
	const of = (rows, id = 'c0') => rows.find(({ customerId }) => customerId === id);
	const ABUSE = 500_000;

	test("a day that the export does not have is not known, and lowers nobody's usual", () =>
		check([tenant, fc.integer({ min: 1, max: 12 })], async (one, missing) => {
			const lines = exportOf({
				...one,
				customers: one.customers.map((own) => ({ ...own, shape: 'steady' })),
			}).filter(
				({ UsageDate }) =>
					UsageDate < dayOf(one.today - 4 - missing) || UsageDate > dayOf(one.today - 5),
			);
			const row = of(await trends([...lines, line('stray', one.today - 55, 0.01)], one.today));
			expect(row.hasJumped).toBe(false);
			expect(row.usual).toBeGreaterThan(0.89 * one.customers[0].size);
		}));

	test("a cent for another customer, on any date, changes nobody's verdict", () =>
		check(
			[tenant, fc.nat(16), fc.integer({ min: -400, max: 60 })],
			async (one, length, distance) => {
				const lines = exportOf(one, (age) => (age <= length ? ABUSE : 0));
				const verdicts = async (all) =>
					(await trends(all, one.today))
						.filter(({ customerId }) => customerId !== 'stray')
						.map(({ customerId, hasJumped, usual }) => [customerId, hasJumped, usual]);
				expect(await verdicts([...lines, line('stray', one.today + distance, 0.01)])).toEqual(
					await verdicts(lines),
				);
			},
		));

	test('a jump is not its own baseline, until it has lasted 14 days', () =>
		check([tenant, fc.integer({ min: 1, max: 20 })], async (one, length) => {
			const row = of(
				await trends(
					exportOf({ ...one, gaps: [] }, (age) => (age <= length ? ABUSE : 0)),
					one.today,
				),
			);
			expect(row).toMatchObject(
				length < 17
					? { hasJumped: true, jumpedSince: dayOf(one.today - one.lag - length) }
					: { hasJumped: false },
			);
			expect(row.usual < ABUSE).toBe(length < 17);
		}));

	test('when nine days arrive at once, a published workflow judges all nine', () =>
		check([tenant, fc.integer({ min: 1, max: 9 })], async (one, spikeAge) => {
			const [run, lines] = [
				workflow(),
				exportOf({ ...one, gaps: [] }, (age) => (age === spikeAge ? ABUSE : 0)),
			];
			const before = await run(
				lines.filter(({ UsageDate }) => UsageDate < dayOf(one.today - one.lag - 9)),
				one.today - 1,
			);
			expect([of(before).hasJumped, of(await run(lines, one.today)).jumpedSince]).toEqual([
				false,
				dayOf(one.today - one.lag - spikeAge),
			]);
		}));

	test('too few days, stale data and dates in the future are said, and never pass for calm', () =>
		check([tenant, fc.constantFrom('few', 'stale', 'future')], async (one, doubt) => {
			const lines = exportOf(one);
			const [given, today, words] = {
				few: [
					lines.filter(({ UsageDate }) => UsageDate >= dayOf(one.today - one.lag - 3)),
					one.today,
					/too few days/,
				],
				stale: [lines, one.today + 5, /no usage after/],
				future: [[...lines, line('c0', one.today + 1, 1)], one.today, /in the future/],
			}[doubt];
			const { summary, notice, hasJumped } = of(await trends(given, today));
			expect([summary, notice, hasJumped]).toEqual([
				expect.stringMatching(words),
				expect.stringMatching(words),
				doubt === 'few' ? null : false,
			]);
		}));
});

// A month's first days stay away until the 9th, and the last period is then gone.
test.each([[process.env.IS_MUTATING ? 8 : 200], [1]])(
	'over 90 mornings of %d customers, each abuse is named on its first morning, and nobody else ever',
	async (count) => {
		const random = randomFrom(count);
		const customers = Array.from({ length: count }, (_, seed) => ({
			seed,
			shape: Object.keys(SHAPES)[(seed + 1) % 4],
			size: random(5, 400),
			...(seed % 5 === 0 && { abuse: { from: random(12, 80), length: [1, 3, 20][random(0, 2)] } }),
		}));
		const isAbused = ({ abuse }, day) =>
			abuse && day >= abuse.from && day < abuse.from + abuse.length;
		const [run, firstNamed, firstSeen] = [workflow(), new Map(), new Map()];
		for (let today = 0; today < 90; today++) {
			const dayOfMonth = Number(dayOf(today).slice(8));
			const firstOfMonth = today - dayOfMonth + 1;
			const [first, newest] =
				dayOfMonth < 9
					? [firstOfMonth - Number(dayOf(firstOfMonth - 1).slice(8)), firstOfMonth - 1]
					: [firstOfMonth, today - 1];
			const lines = [];
			for (const one of customers)
				for (let day = first; day <= newest; day++) {
					if (isAbused(one, day) && !firstSeen.has(one)) firstSeen.set(one, today);
					lines.push(
						line(
							`c${one.seed}`,
							day,
							(spendOf(one, day) + (isAbused(one, day) ? 80 * one.size * SHAPES.growing(day) : 0)) /
								(day === today - 1 ? 2 : 1),
						),
					);
				}
			for (const { customerId, hasJumped } of await run(lines, today))
				if (hasJumped && !firstNamed.has(customerId)) firstNamed.set(customerId, today);
		}
		expect(firstSeen.size).toBe(Math.ceil(count / 5));
		expect(Object.fromEntries(firstNamed)).toEqual(
			Object.fromEntries([...firstSeen].map(([{ seed }, today]) => [`c${seed}`, today])),
		);
	},
);

test.each([
	[
		'the usual day is the median, in whatever order the days come',
		[50, 9, 100, 10, 40, 20, 30, 1, 1, 1],
		{ usual: 30 },
	],
	[
		'from a week on, one high day is no baseline',
		[100, ...steady(6), null, 100],
		{ hasJumped: true, usual: 30 },
	],
	['under a week, it is', [100, ...steady(5), 100], { hasJumped: false }],
	[
		'a job that has run in the last two weeks is none, though it once did not',
		[...steady(7), ...[1, 2].flatMap(() => [500, ...steady(6)]), 500],
		{ hasJumped: false },
	],
	[
		'two days are no baseline for a rise that does not last',
		[10, 10, 200, 10, 10, 10, 10, 10, 10],
		{ hasJumped: false, usual: 10 },
	],
])('%s', async (_, amounts, expected) => {
	expect(await trendOf(amounts)).toMatchObject(expected);
});

test("a driver's resource is the one that rose most over its own usual days", async () => {
	const of = (ResourceURI, index, amount) =>
		line('a', index, amount, { ResourceURI, ResourceGroup: ' app ' });
	const usual = steady(8).flatMap((_, index) => [of('/big', index, 100), of('/small', index, 1)]);
	const peak = [of('/big', 8, 250), of('/small', 8, 100), of('/small', 8, 100)];
	const [{ drivers }] = await trends([...usual, ...peak], 9, { includeDrivers: true });
	expect(drivers).toMatchObject([{ resourceGroup: 'app', aboveUsual: 349, resource: '/small' }]);
});

describe("a workflow's memory", () => {
	const days = (...indexes) => indexes.map((index) => ({ day: dayOf(index), subtotal: 1 }));
	function after(stored, todayIndex, own) {
		const memory = new TrendMemory(stored);
		if (own) memory.note('a', own, undefined, dayOf(todayIndex));
		return memory.toText(dayOf(todayIndex));
	}
	const newIn = (stored, ...indexes) =>
		indexes.map((index) => new TrendMemory(stored).isNew('a', dayOf(index)));

	test('has the whole days that were judged, also once they have left the export', () => {
		const first = after(undefined, 50, days(6, 40, 46, 47, 49));
		expect(newIn(first, 5, 6, 7, 40, 46, 47, 49, 50, 51)).toEqual([
			false,
			false,
			true,
			false,
			false,
			true,
			true,
			true,
			true,
		]);
		expect(newIn(after(first, 51, days(50)), 40, 41)).toEqual([false, true]);
	});

	test('lets go of a customer who has had no line for 45 days', () => {
		const first = after(undefined, 10, days(1));
		expect([54, 55].map((today) => Object.keys(JSON.parse(after(first, today))))).toEqual([
			['a'],
			[],
		]);
	});
});
