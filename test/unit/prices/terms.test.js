const { source } = require('../helpers');

const { BY_UPLIFT, OWN_PRICE, extendedTermCosts } = source('domain/prices/extendedTerm');
const { restOfTermCosts } = source('domain/prices/restOfTerm');

test.each([
	['annual', 12, '2026-12-25', 40, 20],
	['annual', 12, '2026-01-14', 730, 365],
	['annual', 12, '2027-01-13', 2, 1],
	// Two whole months, and 14 of the 31 days from 14 October.
	['monthly', 12, '2026-10-31', 149.14, 75],
	['monthly', 1, '2026-12-25', 470.97, 20],
	['annual', 36, '2025-12-25', 256.67, 385],
	[null, 12, '2026-12-25', 40, 20],
])(
	'two seats billed %s in a term of %i months, added on %s, cost %d',
	(cycle, months, today, cost, days) => {
		const price = { unitPrice: 365, currency: 'USD', billingCycle: cycle };
		expect(restOfTermCosts(price, months, { quantity: 2, today, lastDay: '2027-01-13' })).toEqual({
			quantity: 2,
			total: 730,
			restOfTerm: cost,
			summary: expect.stringMatching(
				`^At list price, 2 more seats cost about ${cost.toFixed(2)} USD for the ${days} days? until 13 January 2027, and then 730.00 USD for each further term of ${months} month`,
			),
		});
	},
);

test("an extended term costs its SKU's price, 3% above the monthly plan's, or 23% above a year's", () => {
	const perMonth = (basis) =>
		extendedTermCosts({ unitPrice: 10 * basis.termMonths, currency: 'USD' }, basis, 5);
	expect([...OWN_PRICE, ...BY_UPLIFT].map(perMonth)).toEqual(
		[50, 51.5, 61.5, 61.5].map((amount) => ({
			unitPrice: null,
			currency: 'USD',
			quantity: 5,
			extendedTermPerMonth: amount,
			summary: `At list price, the extended term costs about ${amount.toFixed(2)} USD a month.`,
		})),
	);
});
