const { source } = require('../helpers');

const { earnedCreditIn, productKindOf, termIn } = source('domain/billing/lines/kinds');
const { Line } = source('domain/billing/lines/line');

test.each([
	['One-Month commitment for monthly billing', 1],
	['1month', 1],
	['Monthly', 1],
	['One-Year commitment for monthly/yearly billing', 12],
	['OneYear', 12],
	['Annual', 12],
	['Three-Year commitment', 36],
	['3years', 36],
	['Billed monthly', undefined],
	['Monthly usage', undefined],
	['Semiannual', undefined],
	['Annual usage', undefined],
	['One-Year', 12],
	['1year', 12],
	['3 year', 36],
	['paid monthly', undefined],
	['monthly payment', undefined],
	['semi-annual', undefined],
	['annual payment', undefined],
])('the term %j has %s months', (prose, months) => {
	expect(termIn(prose)).toBe(months);
});

test.each([
	[{ PublisherName: 'Not Microsoft', ProductId: 'CFQ7A' }, 'marketplace'],
	[{ PublisherName: 'Microsoft Experts', ProductId: 'CFQ7A' }, 'marketplace'],
	[{ PublisherName: 'Microsoft', ProductId: 'cfq7a' }, 'license'],
	[{ TermAndBillingCycle: 'Savings plan, 1 year' }, 'reservation'],
	[{ ReservationOrderId: 'order' }, 'reservation'],
	[{ ProductId: 'DG7A', ChargeEndDate: '2026-11-30' }, 'software'],
	[{ TermAndBillingCycle: '1 Year Subscription' }, 'software'],
	[{ ProductId: 'X' }, 'software'],
	[{ TermAndBillingCycle: '', ChargeEndDate: '2026-11-30' }, 'azure'],
	[{ TermAndBillingCycle: 'One-Year commitment' }, 'license'],
	[{ TermAndBillingCycle: 'As used', ProductId: 'DZHA' }, 'azure'],
	[{ TermAndBillingCycle: 'As used', ProductId: 'X' }, 'other'],
	[{}, 'other'],
])('a line with %j is of the kind %s', (cells, kind) => {
	expect(productKindOf(new Line(cells))).toBe(kind);
});

test.each([
	['', 0],
	['["10% Promotion"]', 0],
	['["15% Gutschrift"]', null],
	['["15,00 % Gutschrift"]', null],
	['["Partner earned credit"]', 15],
	['["10% Promotion","12.25% PartnerEarned credit"]', 12.25],
	['["10% Promotion" , "12,5 % PEC"]', 12.5],
	['["100% PEC"]', null],
])('the adjustments %s have a partner earned credit of %s', (adjustments, percent) => {
	expect(earnedCreditIn(adjustments)).toBe(percent);
});
