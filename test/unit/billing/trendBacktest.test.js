// Mornings of a published workflow, against a plan of who abused what and when.
const { randomFrom } = require('../../simulator/untidy/random');
const { batchesOf } = require('../exports/helpers');
const { source } = require('../helpers');

const { TrendMemory } = source('domain/billing/trend/memory');
const { usageTrends } = source('domain/billing/trend/trends');

const MORNINGS = 80;
const dayOf = (index) => new Date(Date.UTC(2027, 0, 1 + index)).toISOString().slice(0, 10);
const weekday = (day) => (day + 700) % 7;

/** A share of the customer's size on each day. Undefined is a day without a line. */
const SHAPES = {
	steady: () => 1,
	quietAtWeekends: (day) => ([1, 2].includes(weekday(day)) ? 0.05 : 1),
	weeklyJob: (day) => (weekday(day) === 2 ? 8 : 1),
	growing: (day) => 1.02 ** day,
	dormant: (day) => (day < -10 || day > 200 ? 1 : undefined),
	intermittent: (day) => (day % 3 === 0 ? 1 : undefined),
};
const MUST_STAY_CALM = ['steady', 'quietAtWeekends', 'weeklyJob', 'growing'];
/** Each day's share of the full abuse. */
const ABUSES = {
	spike: [1],
	twoSpikes: [1, 0, 0, 0.5],
	lasting: Array(20).fill(1),
	rampingUp: [0.002, 0.005, 0.02, 0.1, 1, 1],
};

function customerOf(index, random) {
	const shape = Object.keys(SHAPES)[index % 6];
	const first = index % 5 === 0 && shape !== 'dormant' ? random(0, 50) : -40;
	const kind = Object.keys(ABUSES)[random(0, 9)];
	const from = first > 0 ? first + 1 : random(5, 55);
	return {
		id: `c${index}`,
		index,
		shape,
		first,
		size: random(5, 400),
		lag: index % 7 === 3 ? 2 : 0,
		abuse: kind && { from, shares: ABUSES[kind] },
	};
}

const abuseOn = ({ abuse, size }, day) => 2000 * size * (abuse?.shares[day - abuse.from] ?? 0);

/** A month's first days stay away until the 9th, and the last period is then gone. */
function daysOn(today) {
	const firstOfMonth = today - Number(dayOf(today).slice(8)) + 1;
	return today - firstOfMonth < 8
		? [firstOfMonth - Number(dayOf(firstOfMonth - 1).slice(8)), firstOfMonth - 1]
		: [firstOfMonth, today - 1];
}

function linesOn(today, customer) {
	const [first, last] = daysOn(today);
	const lines = [];
	for (
		let day = Math.max(first, customer.first);
		day <= Math.min(last, today - 1 - customer.lag);
		day++
	) {
		const share = SHAPES[customer.shape](day);
		const usual =
			(customer.size * (share ?? 0) * randomFrom(customer.index * 1000 + day + 100)(90, 110)) / 100;
		// Yesterday is half there.
		const amount = (usual + abuseOn(customer, day)) / (day === today - 1 ? 2 : 1);
		if (amount > 0)
			lines.push({
				CustomerId: customer.id,
				UsageDate: dayOf(day),
				BillingCurrency: 'USD',
				BillingPreTaxTotal: Math.round(100 * amount) / 100,
				day,
			});
	}
	return lines;
}

const inWords = (day) =>
	new Date(dayOf(day)).toLocaleDateString('en-GB', {
		day: 'numeric',
		month: 'long',
		timeZone: 'UTC',
	});

test('each abuse is named on the first morning that has its data, and no calm customer after its first week', async () => {
	const random = randomFrom(50);
	const customers = Array.from({ length: process.env.IS_MUTATING ? 18 : 90 }, (_, index) =>
		customerOf(index, random),
	);
	const [seen, missed, falseAlarms, daysSeen] = [new Set(), [], [], new Map()];
	let stored;
	for (let today = 0; today < MORNINGS; today++) {
		const lines = new Map(customers.map((one) => [one, linesOn(today, one)]));
		const memory = new TrendMemory(stored);
		const isCurrent = ({ UsageDate }) => UsageDate >= dayOf(today).slice(0, 7);
		const read = (period) =>
			batchesOf(
				[...lines.values()].flat().filter((line) => isCurrent(line) === (period === 'current')),
			);
		const rows = await usageTrends({
			read,
			jump: { timesUsual: 3, aboveUsual: 50 },
			today: dayOf(today),
			memory,
		});
		// A run that fails tells nobody, and remembers nothing.
		if (today > 0 && random(1, 8) === 1) continue;
		stored = memory.toText(dayOf(today));

		for (const [one, own] of lines) {
			const row = rows.find(({ customerId }) => customerId === one.id);
			const isYoung = (daysSeen.get(one) ?? one.first) < one.first + 7;
			if (own.length > 0) daysSeen.set(one, own.at(-1).day);
			if (
				!one.abuse &&
				row?.hasJumped &&
				!isYoung &&
				today > 0 &&
				MUST_STAY_CALM.includes(one.shape)
			)
				falseAlarms.push([today, one, row.summary]);
			// Where the abuse is in full force, or comes again after a pause.
			const starts = own.filter(
				({ day }) => abuseOn(one, day) >= 100 * one.size && abuseOn(one, day - 1) < 100 * one.size,
			);
			for (const { day } of starts.filter(({ day }) => !seen.has(`${one.id} ${day}`))) {
				seen.add(`${one.id} ${day}`);
				const isNamed =
					row.hasJumped &&
					(one.abuse.shares !== ABUSES.twoSpikes ||
						row.summary.includes(inWords(day)) ||
						row.jumpedSince < dayOf(day));
				if (!isNamed) missed.push([today, day, one, row.summary]);
			}
		}
	}
	expect(seen.size).toBeGreaterThan(customers.length / 4);
	expect({ missed, falseAlarms }).toEqual({ missed: [], falseAlarms: [] });
});
