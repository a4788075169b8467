const { judge, partnerOf } = require('../../support/subscriptionLives');
const { billsOf } = require('./billHelpers');

const PARTNERS = Number(process.env.PARTNERS ?? (process.env.IS_MUTATING ? 12 : 100));

async function verdictsOf(seed, change = (rules) => rules) {
	const { rules, markup, invoices } = partnerOf(seed);
	const verdicts = [];
	for (const invoice of invoices)
		verdicts.push(judge(invoice, await billsOf(invoice.lines, change(rules), { markup })));
	return verdicts;
}

test('over the lives of many subscriptions no price is wrong, and at most 1 line in 100 is held', async () => {
	let [count, held] = [0, 0];
	for (let seed = 1; seed <= PARTNERS; seed++)
		for (const verdict of await verdictsOf(seed)) {
			expect([seed, verdict.wrong]).toEqual([seed, []]);
			count += verdict.count;
			held += verdict.held.length;
		}
	expect(count).toBeGreaterThan(100 * PARTNERS);
	expect(held / count).toBeLessThan(0.01);
});

test('the model finds a price that rises in mid-term where it should rise at the renewal', async () => {
	const atOnce = (rules) =>
		rules.map(({ termsFrom, ...rule }) => (termsFrom ? { ...rule, from: termsFrom } : rule));
	const verdicts = (await Promise.all([1, 2, 3].map((seed) => verdictsOf(seed, atOnce)))).flat();
	expect(verdicts.flatMap(({ wrong }) => wrong).length).toBeGreaterThan(0);
});
