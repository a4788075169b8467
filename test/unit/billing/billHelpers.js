const { guid } = require('../../simulator/data');
const exported = require('../exports/helpers');
const { source } = require('../helpers');

const { customerBills } = source('domain/billing/bills/bills');
const { parseRules } = source('domain/billing/bills/rules/priceRules');
const { defaultRule } = source('domain/billing/bills/rules/rule');
const { rowsIn } = source('domain/billing/bills/userRows');
const { RuleBook } = source('domain/billing/bills/rules/ruleBook');

const CONTOSO = {
	CustomerId: guid('Contoso'),
	CustomerName: 'Contoso',
	CustomerDomainName: 'contoso.example',
};

const batchesOf = (lines) =>
	exported.batchesOf(
		lines.map((line) => ({
			...CONTOSO,
			Currency: 'EUR',
			TaxTotal: 0,
			Total: line.Subtotal,
			...line,
		})),
	);

async function billsOf(
	lines,
	rules = [],
	{
		markup,
		previous,
		zone = 'Europe/Berlin',
		ignoreColumns,
		invoiceId = 'G000000104',
		...request
	} = {},
) {
	return await customerBills({
		source: { lines: batchesOf(lines), invoiceId: () => invoiceId },
		previousLines: previous && batchesOf(previous),
		rules: new RuleBook(
			await parseRules(await rowsIn(rules, 'Price Rules'), { zone, ignoreColumns }),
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
