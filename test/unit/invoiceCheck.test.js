const { source } = require('./helpers');

const { invoiceTaxRate } = source('domain/billing/lines/invoiceCheck');
const { Money } = source('plumbing/common/money');

const rowsOf = (amounts, fields) =>
	amounts.map((total) => ({
		sums: [total, fields?.taxTotal ?? 0, total].map(Money.of),
		lineCount: 1,
		currency: 'USD',
		...fields,
	}));

function verdict(rows, total, taxRates = [], currency = undefined) {
	try {
		return invoiceTaxRate(rows, { total, taxRates, currency });
	} catch ({ message, cure }) {
		return `${message} | ${cure}`;
	}
}

test.each([
	[[9.75, 10.25], 20, [10], 0],
	[[9.75, 10.25], 20.004, [], 0],
	[[9.75, 10.25], 22, [5, 10], 10],
	[[9.75, 10.25], 22.01, [10], 10],
	[[9.75, 10.25], 21.99, [10], 10],
	[[-20], -22, [10], 10],
	[[], 0, [], 0],
])('lines of %j, a total of %d and the rates %j pass at %d%%', (amounts, total, rates, rate) => {
	expect(verdict(rowsOf(amounts), total, rates)).toBe(rate);
});

test.each([
	[
		rowsOf([9.75, 10.25]),
		22.03,
		[10],
		/come to 20, and the invoice's total is 22.03 USD \|.*'Invoice Tax Rates'/,
	],
	[rowsOf([10, 10]), 20.01, [0], /No tax rate explains/],
	[rowsOf([20]), 20.005, [], /No tax rate explains/],
	[rowsOf([1000], { currency: 'JPY' }), 1501, [50], /No tax rate explains/],
	[rowsOf([80]), 100, [], /No tax rate explains/],
	[rowsOf([20], { lineCount: 1e6 }), 23.01, [10], /No tax rate explains/],
	[[...rowsOf([10], { taxTotal: 1 }), ...rowsOf([10])], 22, [10], /try again later\.$/],
	[rowsOf([20]), 0, [10], /before its total is there/],
	[[...rowsOf([10]), ...rowsOf([10], { currency: 'EUR' })], 20, [], /several currencies: USD, EUR/],
])('a sum that is not the invoice is refused (%#)', (rows, total, rates, words) => {
	expect(verdict(rows, total, rates)).toMatch(words);
});

test("the rounding is that of the currency, which must be the invoice's", () => {
	expect(verdict(rowsOf([975, 1025], { currency: 'JPY' }), 2201, [10])).toBe(10);
	expect(verdict(rowsOf([975, 1025]), 2201, [10])).toMatch(/No tax rate/);
	expect(verdict(rowsOf([20]), 20, [], 'EUR')).toMatch(/several currencies: EUR, USD/);
});
