const { license } = require('../../simulator/charges');
const { guid } = require('../../simulator/data');
const { CONTOSO, billsOf, failureOf } = require('./billHelpers');

const [THIS, VOID, LAST] = ['G000000104', 'G000000103', 'G000000090'];
const line = (cost = 100, more = {}) =>
	license('renew', 10, '2026-11-01', '2026-11-30', 10, 10, cost, more);
const row = (price, more) => ({
	id: 1,
	invoiceId: THIS,
	payer: CONTOSO.CustomerId,
	currency: 'EUR',
	price,
	...more,
});
const closed = (alreadyBilled, { lines = [line()], rules, ...more } = {}) =>
	billsOf(lines, rules, { markup: 10, alreadyBilled, ...more });
const outline = (bills) =>
	bills.map(({ status, alreadyBilled, difference }) => [status, alreadyBilled, difference]);
const [BEGUN, REPLACES, HELD] = [
	{ state: 'begun' },
	{ replacedIds: [VOID] },
	{ rules: [{ customer: 'Contoso Ltd', markup: 5 }] },
];
const OF_VOID = { invoiceId: VOID };

test.each([
	['no ledger', undefined, {}, ['ready', null, null]],
	['an empty one', [{}, { id: 3, createdAt: 'x', price: null }], {}, ['ready', null, null]],
	[
		"last month's equal bill",
		[row(110, { invoiceId: LAST }), { invoiceId: LAST, state: 'odd' }],
		{},
		['ready', null, null],
	],
	['its row', [row(110)], {}, ['booked', 110, 0]],
	[
		'its row as a sheet has it',
		[
			{
				'Invoice ID': ` onetime-${THIS.toLowerCase()}`,
				PAYER: CONTOSO.CustomerId.toUpperCase(),
				Currency: 'eur',
				Price: '110,00 €',
				State: 'Booked',
				Note: 'x',
			},
		],
		{},
		['booked', 110, 0],
	],
	['its row, though it is held', [row(110)], HELD, ['booked', 110, 0]],
	['a hold', [], HELD, ['review', null, null]],
	['a booking that was begun', [row(110, BEGUN), row(110, BEGUN)], {}, ['review', 110, 0]],
	['one that a person has confirmed', [row(110, BEGUN), row(110)], {}, ['booked', 110, 0]],
	['another price', [row(115.1)], {}, ['review', 115.1, -5.1]],
	['a correction that is settled', [row(115.1), row('-5.10')], {}, ['booked', 110, 0]],
	['two bookings', [row(110), row(110)], {}, ['review', 220, -110]],
	['a replaced invoice', [row(100, OF_VOID)], REPLACES, ['review', 100, 10]],
	['a replaced invoice with the same price', [row(110, OF_VOID)], REPLACES, ['booked', 110, 0]],
	[
		'a replaced invoice whose booking was begun',
		[row(100, { ...OF_VOID, ...BEGUN }), row(10)],
		REPLACES,
		['review', 110, 0],
	],
	['a replacement without a row', [], REPLACES, ['review', null, null]],
	['a price of 0', [], { lines: [line(0)] }, ['booked', null, null]],
	['a row, and no price', [row(110)], { markup: undefined }, ['review', 110, null]],
	[
		"the partner's own costs",
		[],
		{ ...REPLACES, lines: [line(5, { CustomerId: '', CustomerName: '', CustomerDomainName: '' })] },
		['own', null, null],
	],
])('with %s', async (_, ledger, settings, expected) => {
	const bills = await closed(ledger, settings);
	expect(outline(bills)).toEqual([expected]);
	if (expected[0] === 'review') expect(bills[0].review).toContain(THIS);
});

test('a payer who is gone gets a bill of 0 with its credit, and holds each bill that has no row', async () => {
	const gone = { payer: guid('gone') };
	const lines = [
		line(),
		line(100, { CustomerId: guid('new'), CustomerName: 'New', CustomerDomainName: '' }),
	];
	const bills = await closed([row(110), row(207.8, gone)], { lines });
	expect(outline(bills)).toEqual([
		['booked', 110, 0],
		['review', null, null],
		['review', 207.8, -207.8],
	]);
	expect(bills[1].review).toContain(
		`The ledger has the payer "${gone.payer}", who is on no line now, so this bill may be in your accounts already. Book it by hand if it is not, and add a row`,
	);
	expect(bills[2]).toMatchObject({
		...gone,
		price: 0,
		cost: 0,
		lines: [],
		summary: expect.stringMatching(/^The payer .* A person must see it first\.$/),
	});
	expect(outline(await closed([row(5, gone)], { lines, customer: { id: gone.payer } }))).toEqual([
		['review', 5, -5],
	]);
	expect(outline(await closed([row(110, { currency: 'USD' })]))).toEqual([
		['review', null, null],
		['review', 110, -110],
	]);
});

test('a person is told the exact amount, both invoices, and the row that settles it', async () => {
	const reviewOf = async (...args) => (await closed(...args))[0].review.split('\n').slice(1, -1);
	const settle = (price) =>
		`add a row to the ledger with the invoiceId ${THIS}, the payer "${CONTOSO.CustomerId}", the currency EUR and the price ${price}.`;
	expect([
		await reviewOf([row(1200.5, OF_VOID)], REPLACES),
		await reviewOf([row(100, OF_VOID), row(4)], REPLACES),
		await reviewOf([], REPLACES),
		await reviewOf([row(110, BEGUN)]),
	]).toEqual([
		[
			`1,200.50 EUR is billed already, for ${VOID}. Credit the difference of 1,090.50 EUR, and ${settle(-1090.5)}`,
		],
		[
			`104.00 EUR is billed already, for ${VOID} and ${THIS}. Charge the difference of 6.00 EUR, and ${settle(6)}`,
		],
		[
			`${THIS} replaces ${VOID}, so this bill may be in your accounts already. Book it by hand if it is not, and ${settle(110)}`,
		],
		[
			`Its booking of 110.00 EUR for the invoice ${THIS} was begun and not confirmed. Look for it in your accounts. If it is there, set its state in the ledger to booked. If not, delete that row and run again.`,
		],
	]);
});

test.each([
	[row(110, { invoiceId: '' }), "it has no 'invoiceId' | Each row needs"],
	[{ id: 1, Rechnung: THIS, Betrag: 110 }, "it has no 'invoiceId'"],
	[row(110, { payer: null }), "it has no 'payer'"],
	[row(null), "it has no 'price'"],
	[row('1.250'), `'price' cannot be "1.250"`],
	[row(110, { currency: '€' }), `'currency' cannot be "€"`],
	[
		row(110, { state: null, Status: 'Begun' }),
		`it has begun in the column "Status", and no 'state' | Call that column 'state'.`,
	],
	[row(110, { state: 'sent' }), `'state' cannot be "sent" | Write begun or booked.`],
])('the row %j is an error', async (entry, words) => {
	expect(await failureOf(closed([entry]))).toContain(
		`The entry of 'Already Billed' in the row with id 1 cannot be read: ${words}`,
	);
});

test('an invoice does not replace itself', async () => {
	expect(await failureOf(closed([], { replacedIds: [VOID, THIS.toLowerCase()] }))).toBe(
		`'Replaces Invoice IDs' has this same invoice, ${THIS} | Name only the void ones.`,
	);
});
