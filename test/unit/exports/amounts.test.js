const { fc, source } = require('../helpers');

const { Money } = source('plumbing/common/money');

test.each([
	[[], 0],
	[['0.1', '0.2'], 0.3],
	[['7', '-0.5', '9.09'], 15.59],
	[['1.005', '2', '-0.0001'], 3.0049],
	[['+1.5', '.5', '5.', '-.25'], 6.75],
	[['1e2', '1E+2', '25e-1', '1e-010', '1e010', '-1e+010', '1e-10'], 202.5000000002],
	[['12e3'], 12_000],
	[['+.5'], 0.5],
	[['0.00000000000000000000001', '0.0000000000000000000001'], 1.1e-22],
	[['0.000000000000000000000001'], 1e-24],
	[['90071992547409.93', '-90071992547409.92'], 0.01],
	[['45035996273704.95', '45035996273704.95', '0.03', '-90071992547409.92'], 0.01],
	[['4503599627370.495', '4503599627370.495', '0.003', '-9007199254740.992'], 0.001],
])('%j add up to %d', (texts, total) => {
	expect(Money.sum(texts.map((text) => Money.parse(text))).toNumber()).toBe(total);
});

test.each([
	'',
	'-',
	'.',
	'-.',
	'e5',
	'1e',
	'1e100',
	'1e0100',
	'1.2.3',
	'1..2',
	'1,5',
	'1/2',
	'1:2',
	'x1',
	'1x',
	'--1',
	'1-',
])('%j is no amount', (text) => {
	expect(Money.parse(text)).toBeUndefined();
});

test('what is no number is an error, and never 0', () => {
	expect(() => Money.sum([5, NaN])).toThrow('NaN is not an amount');
	expect(() => Money.of(Infinity)).toThrow('Infinity is not an amount');
	expect(() => Money.of(5).over(0)).toThrow('divided by zero');
	expect(Money.sum([0.3, -0.1, 1e-7, 1e200, -1e200]).toNumber()).toBe(0.2000001);
});

test.each([
	[1.005, 2, 1.01],
	[-1.005, 2, -1.01],
	[1.00499, 2, 1],
	[-0.004, 2, 0],
	[2.5, 0, 3],
	[-2.5, 0, -3],
	[30.1, 10, 30.1],
	[1.5e-7, 7, 2e-7],
	[1e-7, 8, 1e-7],
	[1.5e21, 2, 1.5e21],
	[123456789.12345679, 10, 123456789.12345679],
])('%d to %i decimals is %d', (value, decimals, rounded) => {
	expect(Money.of(value).round(decimals).toNumber()).toBe(rounded);
});

test('a number is the decimal that it prints as, also where a float cannot tell cents apart', () => {
	expect(Money.of(80000000000000.1).plus(-80000000000000).round(2).toNumber()).toBe(0.1);
	expect(Money.of(-80000000000000.1).plus(80000000000000).round(2).toNumber()).toBe(-0.1);
	fc.assert(
		fc.property(fc.double({ min: 1e-3, max: 1e17, noNaN: true }), (value) => {
			expect(Money.of(value).round(20).toNumber()).toBe(value);
		}),
	);
});

test('fractions are exact, with either sign', () => {
	const third = Money.of(1).over(3);
	expect(Money.of(30.1).times(3).round(10).toNumber()).toBe(90.3);
	expect(
		Money.sum([third, third, third.over(-2)])
			.round(10)
			.toNumber(),
	).toBe(0.5);
	expect(Money.of(0.25).over(-0.5).round(0).toNumber()).toBe(-1);
	expect(third.times(0.03).plus(0.5).round(10).toNumber()).toBe(0.51);
	expect([0.99, 1, 1.01].map((most) => third.times(3).compare(most) <= 0)).toEqual([
		false,
		true,
		true,
	]);
	expect([-0.34, -0.33].map((most) => Money.of(1).over(-3).compare(most) <= 0)).toEqual([
		false,
		true,
	]);
});
