const { guid } = require('../../simulator/data');
const { source } = require('../helpers');

const { customerBills } = source('domain/billing/bills/bills');
const { defaultRule, parseRules } = source('domain/billing/bills/priceRules');
const { RuleBook } = source('domain/billing/bills/ruleBook');

const CONTOSO = {
	CustomerId: guid('Contoso'),
	CustomerName: 'Contoso',
	CustomerDomainName: 'contoso.example',
};

const batchesOf = (lines) => [
	lines.map((line) => ({
		text: JSON.stringify({
			...CONTOSO,
			Currency: 'EUR',
			TaxTotal: 0,
			Total: line.Subtotal,
			...line,
		}),
	})),
];

async function billsOf(lines, rules = [], { markup, previous, ...request } = {}) {
	return await customerBills({
		files: [batchesOf(lines)],
		previousFiles: previous && [batchesOf(previous)],
		rules: new RuleBook(
			await parseRules(rules, 'Europe/Berlin'),
			markup === undefined ? undefined : defaultRule(markup),
		),
		...request,
	});
}

const billOf = async (...args) => (await billsOf(...args))[0];

/** The message and the cure of work that must fail. */
const failureOf = (work) =>
	work.then(
		() => 'It did not fail.',
		({ message, cure }) => `${message} | ${cure}`,
	);

module.exports = { CONTOSO, batchesOf, billOf, billsOf, failureOf };
