const fc = require('fast-check');
const { REAL_MONTH, azure, license } = require('../simulator/charges');
const { guid } = require('../simulator/data');
const { SCENARIOS } = require('./billingScenarios');

const cents = (amounts) => amounts.reduce((sum, amount) => sum + Math.round(100 * amount), 0);
const shuffled = (entries) => fc.shuffledSubarray(entries, { minLength: entries.length });

const owner = fc.constantFrom(
	{},
	{ CustomerId: '' },
	{ CustomerId: `org:${guid('account')}`, CustomerName: 'Contoso Ltd' },
	{ CustomerId: guid('B'), CustomerDomainName: 'b.example', CustomerName: 'Beta' },
	{ CustomerId: '', CustomerDomainName: '', CustomerName: '' },
);
const usage = fc
	.tuple(
		fc.constantFrom('Storage', 'Network', 'Backup'),
		fc.integer({ min: -999, max: 99_999 }),
		fc.constantFrom({}, { PriceAdjustmentDescription: '' }, { ChargeStartDate: '2026-11-20' }),
	)
	.map(([name, amount, fields]) => [azure(name, amount / 100, fields)]);

/** What the two parts of one SKU, or two lines of one plan, may disagree on. */
const DIFFERENCES = [
	{ BillingFrequency: '' },
	{ BillingFrequency: 'Annual' },
	{ TermAndBillingCycle: '' },
	{ SubscriptionStartDate: '2021-01-31' },
	{ SubscriptionDescription: 'Renamed' },
	{ SkuName: '' },
	{ PromotionId: 'P' },
	{ PricingCurrency: 'JPY' },
	{ UnitPrice: null },
	{ EffectiveUnitPrice: -1 },
	{ ChargeType: 'Purchase' },
	{ ChargeEndDate: '' },
	{ ReferenceId: '' },
];
const untidyPair = fc
	.tuple(
		fc.constantFrom(...REAL_MONTH),
		fc.constantFrom(...DIFFERENCES),
		fc.constantFrom({}, { Subtotal: 0 }, { Subtotal: 7, EffectiveUnitPrice: 0 }),
	)
	.map(([line, difference, amount]) => [line, { ...line, ...amount, ...difference }]);

const event = fc.oneof(
	usage,
	untidyPair,
	fc.subarray(REAL_MONTH, { minLength: 1, maxLength: 4 }),
	fc.constantFrom(...SCENARIOS.map(([, lines]) => lines.slice(0, 5))),
);
const invoice = fc
	.array(fc.tuple(event, owner), { minLength: 1, maxLength: 5 })
	.map((events) =>
		events.flatMap(([lines, fields]) => lines.map((line) => ({ ...line, ...fields }))),
	);
const priceRules = fc.subarray([
	{ customer: 'contoso.example', markup: 12.5 },
	{ customer: 'Beta', product: 'license', monthlyPrice: 14.99 },
	{ product: 'azure', retailMarkup: 3 },
	{ product: 'azure', from: '2026-11-15', margin: 7 },
	{ product: 'Storage - US East', markup: 33 },
	{ product: 'CFQ7TTC0LDPB:0001', monthlyPrice: 15 },
	{ product: 'license', term: '1 year', monthlyPrice: 21 },
	{ product: 'Visio Plan 2', monthlyPrice: '£12' },
	{ product: 'Visio Plan 2', monthlyPrice: '¥1800' },
	{ customer: 'Typo', markup: 3 },
]);

/** So many that no invoice to compare with is a later one. */
const OF_DECEMBER = Array(26).fill(azure('Idle', 0, { ChargeStartDate: '2026-12-01' }));

/** An invoice, its rules and the invoice before it, as they came and in another order. */
const months = fc
	.record({
		lines: invoice.map((lines) => [...lines, ...OF_DECEMBER]),
		rules: priceRules,
		previous: invoice,
	})
	.chain((month) =>
		fc.record({
			month: fc.constant(month),
			reordered: fc.record({
				lines: shuffled(month.lines),
				rules: shuffled(month.rules),
				previous: shuffled(month.previous),
			}),
		}),
	);

/** Microsoft's two lines for a change of seats, for 28 of 30 days, with each amount cut off at the cent. */
const seatChange = (type, before, after) =>
	[-before, after].map((seats) =>
		license(
			type,
			10.08,
			'2021-06-20',
			'2021-07-17',
			9.408 * Math.sign(seats),
			Math.abs(seats),
			Math.trunc((9408 * seats) / 10) / 100,
			{ ReferenceId: `${before} to ${after}` },
		),
	);

/** Seats that are added in some steps and taken back on the same day, and a rule for them. */
const seatsTakenBack = fc
	.tuple(
		fc.constantFrom({ monthlyPrice: 14.99 }, { markup: 17.3 }, { margin: 11 }),
		fc.integer({ min: 1, max: 300 }),
		fc.array(fc.integer({ min: 1, max: 9 }), { minLength: 1, maxLength: 3 }),
	)
	.map(([rule, seats, steps]) => {
		let now = seats;
		const added = steps.flatMap((step) => seatChange('addQuantity', now, (now += step)));
		return { rules: [rule], lines: [...added, ...seatChange('removeQuantity', now, seats)] };
	});

/** `atCost` are the bills of the same lines without rules, at a markup of 0. */
function expectLaws(lines, { bills, reordered, atCost }) {
	expect(cents(bills.map(({ cost }) => cost))).toBe(cents(lines.map(({ Subtotal }) => Subtotal)));
	expect(reordered).toEqual(bills);
	for (const bill of bills) {
		expect(cents(bill.lines.map(({ cost }) => cost))).toBe(cents([bill.cost]));
		expect([bill.isComplete, bill.price !== null]).toEqual(
			Array(2).fill(bill.lines.every(({ price }) => price !== null)),
		);
		if (bill.changes)
			expect(cents(bill.changes.map(({ amount }) => amount))).toBe(
				cents([bill.price, -bill.previousPrice]),
			);
		for (const { quantity, unitPrice, price } of bill.lines)
			expect(Math.abs(quantity * unitPrice - price)).toBeLessThan(0.0051);
	}
	expect(atCost.map(({ price }) => price)).toEqual(bills.map(({ cost }) => cost));
}

module.exports = { expectLaws, months, seatsTakenBack };
