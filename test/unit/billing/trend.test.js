const { DAY } = require('../../simulator/data');
const { createUntidyData } = require('../../simulator/untidy');
const { randomFrom } = require('../../simulator/untidy/random');
const { PARTS } = require('../../simulator/untidy/usage');
const { batchesOf } = require('../exports/helpers');
const { fc, source } = require('../helpers');

const { parseBudgets } = source('domain/billing/budgets/budgets');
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
	const read = (period) =>
		batchesOf(
			lines.filter(({ UsageDate }) => UsageDate >= today.slice(0, 7) === (period === 'current')),
		);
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
			usual: 0.1,
			peak: 0.45,
			peakDay: dayOf(5),
			aboveUsual: 0.35,
			timesUsual: 4.5,
			hasJumped: false,
			jumpedSince: null,
			isOver: null,
		},
	],
	[[0, 0, 0, 60, 0, 0], { usual: 0, timesUsual: null, hasJumped: true }],
	[[100, 100, 100, 299, 1, 1], { hasJumped: false, sparkline: '▃▃▃█▁▁' }],
	[[900], { usual: null, aboveUsual: null, timesUsual: null, hasJumped: null, forecast: null }],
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
		{ hasJumped: true, usual: 30, jumpedSince: dayOf(14), peak: 900 },
	],
	[[...steady(14), ...steady(16, 900)], { hasJumped: true, isOver: false }],
	[
		[...steady(14), ...steady(14, 900), 4000],
		{ hasJumped: true, usual: 900, jumpedSince: dayOf(28) },
	],
	[[...steady(14), ...steady(17, 900)], { hasJumped: false, usual: 900 }],
	[[30, ...steady(8, 900)], { hasJumped: true, jumpedSince: dayOf(1) }],
	[
		[30, 30, 5000],
		{ hasJumped: true, usual: 30, summary: expect.stringContaining('which rests on only 2 days.') },
	],
	[[5, 5000], { hasJumped: true, usual: 5, summary: expect.stringContaining('on only 1 day.') }],
	[[...steady(7), 900], { summary: expect.not.stringContaining('rests on') }],
	[[...steady(14, 100), 500, 500, 250], { hasJumped: true, isOver: null }],
	[[-50, 0], { hasJumped: false, sparkline: '▁▁' }],
	[
		[...steady(14), 20_030, 30, 130],
		{
			peak: 20_030,
			isOver: null,
			summary:
				'a has jumped since 15 January: 20,030.00 USD on 15 January, against a usual 30.00 USD a day. It is not known yet whether it is over. It has also jumped since 17 January: 130.00 USD on 17 January. It goes on.',
		},
	],
	[[...steady(8), 900, 500, 500, 600], { peak: 600, jumpedSince: dayOf(8) }],
	[[30, null, null, null, 30, 30, null, null, 60], { hasJumped: false, usual: 30 }],
	[
		[500, ...steady(6), 500, ...steady(6), 500],
		{ hasJumped: false, summary: expect.stringContaining('as with a weekly job.') },
	],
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

test('only a whole day ends a jump', async () => {
	async function courseAfter(after, lag = 0, others = []) {
		const run = workflow();
		await run(linesOf(steady(10)), 10);
		const [{ isOver, summary }] = await run(
			[...linesOf([...steady(10), 1900, ...after]), ...others],
			11 + after.length + lag,
		);
		return [isOver, summary.replace(/.* a day\. /, '').replace(/ Microsoft has no.*/, '')];
	}
	const NOT_KNOWN = [null, 'It is not known yet whether it is over.'];
	const OVER = [true, 'It is over, with 30.00 USD on 12 January.'];
	expect([
		await courseAfter([]),
		await courseAfter([], 1, linesOf(steady(12), 'b')),
		await courseAfter(steady(3)),
		await courseAfter(steady(4)),
		await courseAfter([30], 4),
		await courseAfter([30], 5),
	]).toEqual([[false, 'It goes on.'], NOT_KNOWN, NOT_KNOWN, OVER, NOT_KNOWN, OVER]);
});

test('a customer with one line a month is named once, and then left alone', async () => {
	const run = workflow();
	const notices = [];
	for (const today of [2, 3, 4, 20])
		notices.push(
			(await run([...linesOf(steady(today)), line('b', 0, 75)], today)).flatMap(
				({ notice }) => notice ?? [],
			),
		);
	expect(notices).toEqual([
		['b has too few days of usage to compare, so a jump would not show.'],
		[],
		[],
		[],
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
		'a has too few days of usage to compare, so a jump would not show.',
		'a has usage that is dated in the future, and is not judged until that day.',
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
	expect(await outline(linesOf([0.5]), 2)).toEqual([[null, false, dayOf(0), tooFew, true]]);
	expect(await outline([...linesOf([...steady(9), 900]), line('a', 40, 5)], 10)).toEqual([
		[true, false, dayOf(9), future, true],
	]);
	expect(await outline([line('a', 40, 5)], 10)).toEqual([
		[
			null,
			true,
			null,
			`Microsoft has no usage up to today, so a jump since then would not show. ${future}`,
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
	expect(rows[0].summary).toMatch(/900.00 USD .* That day belongs to an earlier jump\.$/);
});

test('a customer is new after a week in which the export has no line of it', async () => {
	const verdictAfter = async (days) =>
		(await trends([...linesOf(steady(days + 1), 'other'), line('new', days, 80)], days + 1))[0];
	expect([await verdictAfter(6), await verdictAfter(7)]).toMatchObject([
		{ hasJumped: null },
		{ hasJumped: true, usual: 0 },
	]);
});

const everyThird = Array.from({ length: 19 }, (_, index) => (index % 3 ? null : 90));

test.each([
	[[...steady(11, 70), ...steady(9, 180), 90], 21, 2480, 770 + 20 * 180],
	[[...steady(20, 100), 150], 21, 2150, 2150 + 10 * 100],
	[[...steady(20, null), ...steady(6, 100)], 26, 600, 1100],
	[[null, null, 10, 20, 30, 5], 6, 65, 70 + 25 * 10],
	[[10, 20, 30], 3, 60, null],
	[steady(31, 10), 32, 0, 280],
	[[...steady(31, 10), null, null, 10], 34, 10, 280],
	[everyThird, 19, 630, 630 + 4 * 90],
])(
	'the forecast goes on like the last seven whole days, whoever else has usage (%#)',
	async (amounts, today, monthToDate, forecast) => {
		for (const others of [[], linesOf(steady(today, 7), 'b')])
			expect(
				(await trends([...linesOf(amounts), ...others], today)).find(
					({ customerId }) => customerId === 'a',
				),
			).toMatchObject({ monthToDate, forecast });
	},
);

test('a customer who has stopped for a week, or paused for one, is not forecast for that time', async () => {
	const forecastOf = async (amounts, today) =>
		(await trends([...linesOf(amounts), ...linesOf(steady(today, 1), 'b')], today)).find(
			({ customerId }) => customerId === 'a',
		).forecast;
	expect([
		await forecastOf(steady(5, 10), 11),
		await forecastOf(steady(5, 10), 12),
		await forecastOf([...steady(31, 10), ...steady(7, null), 10], 39),
	]).toEqual([310, 50, 210]);
});

describe('a budget', () => {
	const budgetOf = async (amounts, budget, currencyCode = 'usd') => {
		const budgets = parseBudgets([{}, { customerId: 'a', budget, currencyCode }]);
		const { budgetStatus, budgetWarning } = await trendOf(amounts, { budgets });
		return [budgetStatus, budgetWarning];
	};
	const USED = 'Azure usage of 100.00 USD in January 2027, up to 10 January';

	test.each([
		[steady(10, 10), { amount: 310 }, undefined, ['within', null]],
		[steady(10, 10), {}, undefined, [null, null]],
		[
			steady(10, 10),
			100,
			undefined,
			['willPass', `a is heading for 310.00 USD, against a budget of 100.00 USD. It has ${USED}.`],
		],
		[
			steady(3, 400),
			{ amount: 1000 },
			undefined,
			[
				'over',
				'a is over its budget of 1,000.00 USD already, with Azure usage of 1,200.00 USD in January 2027, up to 3 January.',
			],
		],
		[
			steady(3, 1),
			{ amount: 1000 },
			undefined,
			[
				'notKnown',
				expect.stringContaining(
					'too few days to tell whether it will pass its budget of 1,000.00 USD.',
				),
			],
		],
		[
			steady(10, 10),
			{ amount: 50 },
			'EUR',
			['notKnown', `a has ${USED}. That cannot be compared with its budget of 50.00 EUR.`],
		],
		[
			steady(10, 10),
			{ amount: 50 },
			null,
			['notKnown', expect.stringContaining('of 50, whose currency is not known.')],
		],
		[
			steady(31, 10),
			{ amount: 50 },
			undefined,
			['willPass', expect.stringMatching(/0.00 USD in February 2027\.$/)],
		],
	])('is compared with the month (%#)', async (amounts, budget, currency, expected) => {
		expect(await budgetOf(amounts, budget, currency)).toEqual(expected);
	});

	test.each(['1OO', '100 EUR', { amount: '#N/A' }, true])(
		'of %j is an error, and not none',
		(budget) => {
			expect(() => parseBudgets([{ customerId: 'a', budget }])).toThrow(
				/^The budget of the customer "a" is not a number/,
			);
		},
	);

	test('is none where it is blank, or has no amount', () => {
		const none = [null, '', 0, { attributes: {} }, { amount: null }];
		expect(parseBudgets(none.map((budget) => ({ customerId: 'a', budget }))).size).toBe(0);
	});

	test.each([{ customerId: 'a' }, { budget: 5 }])('cannot be read from %j', (row) => {
		expect(() => parseBudgets([{ customerId: 'b', budget: 5 }, row])).toThrow(
			"has no 'customerId' or no 'budget'",
		);
	});
});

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

	const amounts = fc
		.array(fc.constantFrom(null, 0, 5, 30, 30, 30, 100, 900, 20_000), {
			minLength: 1,
			maxLength: 40,
		})
		.filter((all) => all.at(-1) !== null);
	const meets = (peak, usual) => peak > usual && peak >= 3 * usual && peak >= usual + 50;
	const quickly = (arbitraries, law) =>
		fc.assert(fc.asyncProperty(...arbitraries, law), { numRuns: 150 });

	test('a day is compared with earlier days only, and one of them is enough', () =>
		quickly([amounts], async (all) => {
			const { hasJumped, usual, peakDay } = await trendOf(all);
			const earlier = all.filter((amount, index) => amount !== null && dayOf(index) < peakDay);
			expect(hasJumped === null).toBe(all.filter((amount) => amount !== null).length === 1);
			if (hasJumped !== null)
				expect([Math.min(...earlier) <= usual, usual <= Math.max(...earlier)]).toEqual([
					true,
					true,
				]);
		}));

	test('calm is never said against the figures without a reason', () =>
		quickly([amounts], async (all) => {
			const { hasJumped, peak, usual, summary } = await trendOf(all);
			const hasReason = /weekly job|earlier jump/.test(summary);
			if (hasJumped !== null) expect(meets(peak, usual)).toBe(hasJumped || hasReason);
		}));

	const spikes = fc.array(fc.constantFrom(30, 30, 400, 900, 20_000), {
		minLength: 1,
		maxLength: 6,
	});

	test('every new jump is told, the largest is the peak, and only a whole day ends it', () =>
		quickly([spikes], async (batch) => {
			const run = workflow();
			await run(linesOf(steady(15)), 15);
			const [row] = await run(linesOf([...steady(15), ...batch]), 15 + batch.length);
			const starts = batch.flatMap((amount, index) =>
				amount > 30 && !(batch[index - 1] > 30) ? 16 + index : [],
			);
			expect(
				[...row.summary.matchAll(/jumped since (\d+)/g)].map(([, day]) => Number(day)).sort(),
			).toEqual(starts);
			if (starts.length === 0) return;
			const calm = batch.indexOf(30, Number(row.peakDay.slice(8)) - 16);
			expect([row.peak, row.isOver]).toEqual([
				Math.max(...batch),
				calm < 0 ? false : calm < batch.length - 3 || null,
			]);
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
					lines.filter(({ UsageDate }) => UsageDate >= dayOf(one.today - one.lag - 1)),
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

test.each([
	[
		'the usual day is the median, in whatever order the days come',
		[50, 9, 55, 10, 40, 20, 30, 1, 1, 1],
		{ usual: 20 },
	],
	[
		'from a week on, one high day is no baseline',
		[100, ...steady(6), null, 100],
		{ hasJumped: true, usual: 30 },
	],
	[
		'a job that has run in the last two weeks is none, though it once did not',
		[...steady(7), ...[1, 2].flatMap(() => [500, ...steady(6)]), 500],
		{ hasJumped: false },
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

describe('a jump over a few first days, which may have been a weekend,', () => {
	async function isToldLast(amounts, mornings = amounts.map((_, index) => index + 1)) {
		const run = workflow();
		let row;
		for (const today of mornings) [row] = await run(linesOf(amounts.slice(0, today)), today);
		return row.hasJumped;
	}
	const FIRST_WEEK = [5, 5, ...steady(5, 100)];

	test('is not told again once a week has passed and it has ended', async () => {
		expect(await isToldLast([...FIRST_WEEK, 5])).toBe(false);
	});

	test.each([
		['within the first week', [5, 5, ...steady(4, 100), 5]],
		['while it goes on', [...FIRST_WEEK, 100]],
		['if it is over a whole week', [...steady(7), ...steady(5, 900), 30]],
		['if no run has seen it', [...FIRST_WEEK, 5], [2, 8]],
	])('is told %s', async (_, amounts, mornings = undefined) => {
		expect(await isToldLast(amounts, mornings)).toBe(true);
	});
});

test('a forecast goes by the usual gap between the last eight lines', async () => {
	const days = [0, 1, 2, 3, 4, 5, 6, 7, 10, 13, 14, 15, 18, 21, 22];
	const [{ forecast }] = await trends(
		days.map((day) => line('a', day, 10)),
		23,
	);
	expect(forecast).toBe(150 + 2 * 10);
});

test('the days are shown in order, with 0 where only others have usage', async () => {
	const [, { days }] = await trends(
		[...linesOf([900, 900, 900], 'b'), ...linesOf([7, null, 5])],
		3,
	);
	expect(days).toEqual([7, 0, 5].map((subtotal, index) => ({ day: dayOf(index), subtotal })));
});

test('who has jumped comes before a larger rise that is no jump', async () => {
	const rows = await trends(
		[...linesOf([...steady(8, 1000), 2000], 'large'), ...linesOf([...steady(8), 200], 'small')],
		9,
	);
	expect(rows.map(({ customerId }) => customerId)).toEqual(['small', 'large']);
});

describe("a workflow's memory", () => {
	const { stored, lines: storedLines, today } = require('../../fixtures/trend-1.json');
	const morning = async (lines, day) => {
		const read = (period) => (period === 'current' ? batchesOf(lines) : []);
		const memory = new TrendMemory(stored['judged USD all']);
		return (await usageTrends({ read, jump: JUMP, today: day, memory }))[0];
	};

	test('of format version 1 repeats no old warning, and still has the usual day', async () => {
		expect(await morning(storedLines, today)).toMatchObject({ hasJumped: false });
		expect(await morning([line('a', 31, 900)], dayOf(33))).toMatchObject({
			hasJumped: true,
			usual: 30,
		});
	});

	test('of format version 2 repeats no old warning, and still has the usual day', async () => {
		const memory = () => new TrendMemory(require('../../fixtures/trend-2.json')['judged USD all']);
		expect([
			...(await trends(storedLines, 20, { memory: memory() })),
			...(await trends([line('a', 31, 900)], 33, { memory: memory() })),
		]).toMatchObject([{ hasJumped: false }, { hasJumped: true, usual: 30 }]);
	});

	test('keeps the judged days of a customer for 45 days, also while it has no line', async () => {
		const spike = linesOf([...steady(9), 900, ...steady(4)]);
		async function isToldAgain(pause) {
			const run = workflow();
			await run(spike, 14);
			await run(linesOf([5], 'other', 14 + pause), 14 + pause);
			return (await run(spike, 15))[0].hasJumped;
		}
		expect([await isToldAgain(44), await isToldAgain(45)]).toEqual([false, true]);
	});
});

test('the export is read again only if there are drivers to find', async () => {
	const read = jest.fn((period) => (period === 'current' ? batchesOf(linesOf(steady(9))) : []));
	await usageTrends({ read, jump: JUMP, today: dayOf(9), includeDrivers: true });
	expect(read).toHaveBeenCalledTimes(2);
});
