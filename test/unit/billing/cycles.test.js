// Which cycle and term a charge belongs to, and what Microsoft's amount says of its share.
const { source } = require('../helpers');

const { amountTests } = source('domain/billing/bills/amountTests');
const { cycleStarts } = source('domain/billing/bills/cycles');
const { timingOfSeats, timingOfSum } = source('domain/billing/bills/timing');
const { Money } = source('plumbing/common/money');

const YEAR = { months: 12, cycleMonths: 1 };

test.each([
	['2026-07-17', 1, { start: '2026-03-18' }, '2026-06-18'],
	['2026-07-17', 1, { start: '2026-07-18' }, undefined],
	['2027-07-17', 12, { start: '2026-01-18' }, undefined],
	['2026-07-17', 1, { start: '2026-03-18', end: '2027-03-17', months: 12 }, '2026-06-18'],
	['2026-07-17', 1, { start: '2026-03-18', end: '2026-12-31', months: 12 }, undefined],
	// February has moved each later monthly term to the 28th. It moves no cycle of a year's term.
	['2026-04-27', 1, { start: '2026-01-30', end: '2026-04-27', months: 1 }, '2026-03-28'],
	['2026-04-27', 1, { start: '2026-01-30', months: 12 }, undefined],
])('the cycle until %s of %d months in the term %j began on %s', (to, months, term, own) => {
	expect(cycleStarts(to, months, term).own).toBe(own);
});

test("a cycle before February's last day may have begun on any of January's last four", () => {
	expect(cycleStarts('2026-02-27', 1, {}).possible).toEqual(
		[28, 29, 30, 31].map((day) => `2026-01-${day}`),
	);
});

const spanOf = (days) => (Array.isArray(days) ? days : [days, days]);
const timingOf = (cost, term, more) =>
	timingOfSum({ from: '2026-07-10', to: '2026-07-31', cost: Money.of(cost), term, ...more });

test.each([
	[{}, {}, ['', '2026-07-10']],
	[YEAR, {}, ['2025-08-10', '2026-07-10']],
	[YEAR, { chargeType: 'new' }, '2026-07-10'],
	[{ months: 12, cycleMonths: 12, start: '2025-01-01' }, {}, '2026-07-10'],
	[{ ...YEAR, start: '2025-05-01', end: '2027-02-28' }, {}, '2026-03-01'],
	[{ ...YEAR, start: '2025-07-10' }, {}, '2026-07-10'],
	[{ ...YEAR, start: '2025-07-11' }, {}, '2025-07-11'],
])('the term %j of a charge from 10 July with %j began on %j', (term, more, days) => {
	expect(timingOf(5, term, more).term).toEqual(spanOf(days));
});

const FEBRUARY = { from: '2026-01-29', to: '2026-02-27' };

test.each([
	[5, YEAR, {}, '2026-07-10'],
	[0, YEAR, {}, '2026-07-10'],
	[-5, YEAR, {}, '2026-07-01'],
	[-5, { ...YEAR, start: '2026-07-05' }, {}, '2026-07-05'],
	[-5, { ...YEAR, start: '2026-07-10' }, {}, '2026-07-10'],
	[-5, { ...YEAR, start: '2026-07-20' }, {}, '2026-07-01'],
	[-5, { months: 12, start: '2026-03-01' }, {}, ['2026-03-01', '2026-07-10']],
	[-5, YEAR, FEBRUARY, ['2026-01-28', '2026-01-29']],
	[-5, { ...YEAR, start: '2025-12-31' }, { ...FEBRUARY, from: '2026-02-10' }, '2026-01-31'],
])('a sum of %d in the term %j with %j is for the cycle from %j', (cost, term, more, days) => {
	expect(timingOf(cost, term, more).cycle).toEqual(spanOf(days));
});

/** Ten seats at 31 a month, so a day in July costs 1 a seat. */
function charge(chargeType, day, { sign = 1, term = YEAR, to = '2026-07-31', ...more } = {}) {
	const { quantity = 10, list = 31, each = 32 - day, subtotal = each * quantity, ...rest } = more;
	const seats = {
		quantity,
		unitPrice: list === null ? undefined : Money.of(list),
		effectiveUnitPrice: each === null ? undefined : Money.of(sign * each),
		subtotal: Money.of(sign * subtotal),
		pricingCurrency: 'EUR',
		hasDiscount: false,
		...rest,
	};
	const from = `2026-07-${String(day).padStart(2, '0')}`;
	return { chargeType, from, to, term, seats, currency: 'EUR', count: 1 };
}

test.each([
	['nothing', [], 1],
	['a purchase', [charge('new', 5)], 5],
	['a purchase on that day', [charge('new', 20)], 20],
	['a later purchase', [charge('new', 25)], 1],
	['two purchases', [charge('new', 5), charge('new', 3)], 3],
	['a trial', [charge('new', 5, { isTrial: true })], 1],
	['a purchase with another end', [charge('new', 5, { to: '2026-08-04' })], 1],
	['seats that were added', [charge('addquantity', 4)], 1],
	['an upgrade and a purchase', [charge('convert', 3), charge('new', 5)], 5],
	['an upgrade of all its seats', [charge('convert', 5)], 5],
	['an upgrade of some of its seats', [charge('convert', 5, { quantity: 4 })], 1],
])('beside %s, a refund from 20 July finds its cycle', (_, others, day) => {
	const refund = charge('removequantity', 20, { sign: -1 });
	expect(timingOfSeats([refund], [refund, ...others]).cycle).toEqual(
		spanOf(charge('new', day).from),
	);
});

const BEGUN = { term: { ...YEAR, start: '2026-03-01' } };
const verdictsOn = (parts, wholeCycle = []) =>
	amountTests(parts, wholeCycle).map((fits) => fits({ part: 12, whole: 31 }));

// The verdicts are by the subtotal, by the list price, and by a list price that may have changed.
test.each([
	['new', [{}], [true, true]],
	['new', [{ list: null }], [false, false]],
	['new', [{ each: null, subtotal: 120 }], [true, false]],
	['new', [{ each: 10, hasDiscount: true }], [true]],
	['new', [{ subtotal: 99, pricingCurrency: 'USD' }], [true]],
	['new', [{ list: 40, ...BEGUN }], [false, false]],
	['addquantity', [{ list: 40 }], [false, false]],
	['addquantity', [{ list: 40, ...BEGUN }], [false, true]],
	['cancel', [{ list: 40, ...BEGUN }], [false, false, true]],
	['new', [{ each: 8 }, { each: 4 }], [true, true]],
	['new', [{}, { list: 62, each: 24 }], [true, true]],
	['new', [{ each: 8 }, { list: 62, each: 4 }], [true, false]],
	['new', [{}, { list: 62, each: 20, hasDiscount: true }], [true]],
	['new', [{}, { each: null, subtotal: 0 }], [true, false]],
])('that %s with the parts %j is for 12 of 31 days is %j', (type, parts, verdicts) => {
	expect(verdictsOn(parts.map((part) => charge(type, 20, part)))).toEqual(verdicts);
});

test.each([
	[120.02, [true, true]],
	[120.03, [false, true]],
	[120.11, [false, true]],
	[120.12, [false, false]],
])(
	'against a whole cycle, that %d is cut off by the line or by the seat is %j',
	(subtotal, fits) => {
		const verdicts = verdictsOn([charge('new', 20, { subtotal })], [charge('renew', 1)]);
		expect(verdicts.slice(0, 2)).toEqual(fits);
	},
);
