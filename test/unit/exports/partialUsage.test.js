const { azure, license } = require('../../simulator/charges');
const { outcomeOf, source } = require('../helpers');
const { batchesOf } = require('./helpers');

const { collect } = source('plumbing/common/inOrder');
const { checkedAgainstInvoice } = source('domain/billing/lines/partialUsage');

const billed = (CustomerId, line) => ({
	CustomerId,
	Currency: 'USD',
	TaxTotal: 0,
	Total: 0,
	...line,
});
const INVOICE = [
	billed('a', azure('Storage', 3000)),
	billed('a', azure('Storage', -3000, { ChargeType: 'customerCredit' })),
	billed('a', license('new', 10, '2026-11-01', '2026-11-30', 10, 500, 5000)),
	billed('b', azure('Storage', 20)),
	billed('c', azure('Storage', 0.01)),
];
const check = (amounts, { invoice = INVOICE, customer } = {}) =>
	outcomeOf(async () => {
		const usage = Object.entries(amounts).map(([CustomerId, BillingPreTaxTotal]) => ({
			CustomerId,
			BillingPreTaxTotal,
			BillingCurrency: 'USD',
		}));
		return (
			await collect(checkedAgainstInvoice(batchesOf(usage), batchesOf(invoice), customer))
		).flat().length;
	});

test.each([
	[{ a: 3000, b: 20 }, 2],
	[{ a: 2970, b: 19.9 }, 2],
	[{ a: 9000, '': 20 }, 2],
	[
		{ a: 1800, b: 20 },
		/^The invoice's daily usage is still partial: it comes to 1,820.00 USD, and the invoice's Azure lines to 3,020.01 USD \| .*'Accept Partial Usage'\.$/,
	],
	[{ a: 2969.99, b: 100 }, /partial: that of a comes to 2,969.99 USD/],
	[
		{ a: 3000, b: 12 },
		/partial: that of b comes to 12.00 USD, and the invoice's Azure lines to 20.00 USD/,
	],
	[{}, /it comes to 0.00 USD/],
])('the usage %j gives %s', async (amounts, expected) => {
	expect(await check(amounts)).toEqual(
		typeof expected === 'number' ? expected : expect.stringMatching(expected),
	);
});

test("with a filter, only that customer's usage must be whole", async () => {
	const of = (id) => check({ a: 1, b: 20 }, { customer: { id } });
	expect([await of('a'), await of('b'), await of('none')]).toEqual([
		expect.stringContaining('that of a'),
		2,
		2,
	]);
});

test('an invoice without Azure asks nothing of the usage, and one that cannot be read leaves it in doubt', async () => {
	expect(await check({ a: 'n/a' }, { invoice: INVOICE.slice(1, 3) })).toBe(1);
	expect(await check({ a: 1 }, { invoice: [billed('a', azure('Storage', 'n/a'))] })).toMatch(
		/^It is not known whether the daily usage is whole\. Line 1 has a 'Subtotal'.* To go without this check/,
	);
});
