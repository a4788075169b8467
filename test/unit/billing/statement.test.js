const { REAL_MONTH } = require('../../simulator/charges');
const { textOf } = require('../../support/mailbox');
const { partnerOf } = require('../../support/subscriptionLives');
const { billOf, billsOf } = require('./billHelpers');

const FROM = { statementFrom: 'Northwind IT\n1 Harbour Road' };
const wordsOf = ({ statement }) => textOf(statement.replaceAll('><', '> <')).replace(/\s+/g, ' ');

test('a statement says who it is from and for, its number, its month, its lines, its sum and what has changed', async () => {
	const lines = [REAL_MONTH[0], REAL_MONTH[3], REAL_MONTH[4], REAL_MONTH[13]];
	const rules = [{ customer: 'Contoso', reference: 'C-7', fee: 1200, description: 'Support' }];
	const bill = await billOf(lines, rules, {
		markup: 12.34,
		previous: [REAL_MONTH[0], REAL_MONTH[14]],
		...FROM,
	});
	expect(wordsOf(bill)).toBe(
		[
			`Statement for November 2026 Number ${bill.billId}`,
			'From Northwind IT 1 Harbour Road For Contoso contoso.example Account C-7',
			'Item Seats Each EUR',
			'Microsoft 365 Business Standard 10 seats, 1 Nov to 30 Nov 10 11.234 112.34',
			'Visio Plan 2 3 seats, 1 Nov to 30 Nov 3 13.48 40.44',
			'Visio Plan 2 3 seats canceled, 4 Nov to 30 Nov −3 12.133 −36.40',
			'Azure plan Usage, 1 Nov to 30 Nov 572.93',
			'Support 1 Nov to 30 Nov 1,200.00',
			'Total before tax 1,889.31 EUR',
			'What has changed Your last bill came to 1,407.83 EUR.',
			'Azure plan, usage of Virtual Machines Dv5 Series +477.44',
			'Visio Plan 2, 3 seats, 1 Nov to 30 Nov +40.44',
			'Visio Plan 2, 3 seats canceled on 4 November −36.40',
		].join(' '),
	);
	expect(bill.statement).not.toMatch(/<(script|link|img)|url\(|https?:/);
});

test('it leaves out what is not known, and a bill without a price has none', async () => {
	const line = { ...REAL_MONTH[0], ChargeStartDate: '', Currency: 'JPY' };
	expect(
		wordsOf(await billOf([line], [], { markup: 0, statementFrom: '', previous: [line] })),
	).toMatch(
		/^Statement Number \S+ For Contoso contoso.example Item .* 100 JPY What has changed Your last bill came to 100 JPY\. Nothing has changed\.$/,
	);
	expect([
		(await billOf([line], [], FROM)).statement,
		(await billOf([line], [], { markup: 0 })).statement,
	]).toEqual([null, undefined]);
});

test("users' text stays text", async () => {
	const text = '<img src=x onerror="a(\'&amp;\')">';
	const line = { ...REAL_MONTH[0], CustomerName: text, SkuName: text };
	const rules = [{ customer: 'contoso.example', reference: text, fee: 5, description: text }];
	const bill = await billOf([line], rules, {
		markup: 0,
		statementFrom: text,
		previous: [{ ...line, Subtotal: 5 }],
	});
	expect([bill.statement.includes('<img'), wordsOf(bill).split(text).length - 1]).toEqual([
		false,
		6,
	]);
});

/** The partner's own figures and rules that a page shows, and that are no price of that bill too. */
function leaksIn(page, { lines, cost, profit, price, previousPrice, changes }) {
	const sizes = (amounts) => amounts.map((amount) => Math.abs(amount).toFixed(2));
	const said = (changes ?? []).flatMap(
		({ description }) => description.match(/[\d,]+\.\d\d(?= EUR)/g) ?? [],
	);
	const prices = sizes([
		price,
		previousPrice,
		...lines.flatMap((line) => [line.price, line.unitPrice]),
		...(changes ?? []).map(({ amount }) => amount),
	]);
	const secrets = sizes([cost, profit, ...lines.flatMap((line) => [line.cost, line.profit])]);
	const shown = page
		.replaceAll(',', '')
		.match(/\d+\.\d+/g)
		.map((figure) => Number(figure).toFixed(2));
	return [
		...secrets.filter((one) => shown.includes(one) && !prices.includes(one) && !said.includes(one)),
		...lines.map(({ rule }) => rule).filter((rule) => page.includes(rule)),
		...(page.match(/cost|profit|markup/gi) ?? []),
	];
}

test("no statement of the model's invoices holds a cost, a profit or a rule, and that check can fail", async () => {
	const bills = [];
	for (let seed = 1; seed <= 5; seed++) {
		const { rules, markup, invoices } = partnerOf(seed);
		for (const [index, { lines }] of invoices.entries())
			bills.push(
				...(await billsOf(lines, rules, { markup, previous: invoices[index - 1]?.lines, ...FROM })),
			);
	}
	const stated = bills.filter(({ statement }) => statement);
	expect(stated.length).toBeGreaterThan(100);
	const pageOf = ({ statement }) => statement.replace(/ style="[^"]*"|<style>.*<\/style>/g, '');
	expect(stated.flatMap((bill) => leaksIn(pageOf(bill), bill))).toEqual([]);

	const bill = stated.find(({ lines: [line] }) => line.cost > 1000 && line.cost !== line.price);
	const [{ cost, rule }] = bill.lines;
	for (const leak of [
		cost.toLocaleString('en-US', { minimumFractionDigits: 2 }),
		bill.profit.toFixed(2),
		rule,
	])
		expect(leaksIn(`${pageOf(bill)}<!-- ${leak} -->`, bill)).not.toEqual([]);
});
