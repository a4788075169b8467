const { createData, customer, guid } = require('../data');
const { untidyRelationships } = require('./gdap');
const { untidySkus } = require('./licenses');
const { chargeOf } = require('./lines');
const { randomFrom } = require('./random');
const { SUBSCRIPTION_KINDS, untidySubscription } = require('./subscriptions');
const { untidyUsage } = require('./usage');

const SEED = 20261221;
const LINES_AN_INVOICE = 240;

/** For the customers after the first six, who have the tidy tenant's names. */
const NAMES = [
	'Contoso',
	'Smith, Jones & "Partners" Ltd',
	"O'Neill; Daughters",
	'株式会社ファブリカム',
	'ООО «Вингтип»',
	'=Sum Holdings',
];

const KINDS = [
	{ budget: 100 },
	{ azure: 'legacy' },
	{ azure: 'none' },
	{ isRelated: false },
	{ budget: 1000 },
	{},
	{ budget: 50 },
	...Array(5).fill({}),
];

function untidyCustomer(index, random) {
	const made = customer(index, KINDS[index % KINDS.length]);
	made.name = NAMES[index - 6] ?? made.name;
	// Each kind falls to two customers, so that one who has left hides none.
	const kinds = SUBSCRIPTION_KINDS.filter((_, place) => place % 6 === index % 6);
	for (const kind of kinds)
		made.subscriptions.push(untidySubscription(`${kind} ${index}`, kind, random));
	made.otherSkus.push(...untidySkus(index, random));
	return made;
}

/** `taxRate` is on each line, and `invoiceTaxRate` on the invoice alone. Neither is in a reply. */
function withLines(invoice, customers, { taxRate = 0, invoiceTaxRate = 0 }) {
	const charges = Array.from({ length: LINES_AN_INVOICE }, (_, index) =>
		chargeOf(customers, index, { taxRate }),
	);
	const cents = charges.reduce((sum, charge) => sum + charge.cents + charge.taxCents, 0);
	invoice.totalCharges = Math.round(cents * (1 + invoiceTaxRate)) / 100;
	return { charges, taxRate, invoiceTaxRate };
}

/** A tenant as partners really have one. Tests work out what they expect from its own labels. */
function createUntidyData({ customerCount = KINDS.length } = {}) {
	const random = randomFrom(SEED);
	const customers = Array.from({ length: customerCount }, (_, index) =>
		untidyCustomer(index, random),
	);
	const data = createData({ customers });
	const [taxedByLine, taxedAsWhole] = data.invoices;
	data.exports = new Map([
		[taxedByLine.id, withLines(taxedByLine, customers, { taxRate: 0.19 })],
		[taxedAsWhole.id, withLines(taxedAsWhole, customers, { invoiceTaxRate: 0.1 })],
	]);
	const replacement = {
		...taxedByLine,
		id: 'G000000102',
		documentType: 'adjustment_note',
		totalCharges: 900,
		amendsOf: 'G000000101',
	};
	data.invoices.push(
		{
			...taxedByLine,
			id: 'G000000101',
			documentType: 'void_note',
			totalCharges: 1000,
			amendments: [replacement],
		},
		{ ...taxedByLine, id: 'G000000100', documentType: 'adjustment_note', totalCharges: -41.2 },
	);
	data.referrals.push({ ...data.referrals[0], id: guid('bare referral'), details: {} });
	data.relationships = untidyRelationships(customers);
	data.usageOf = (period, now) => untidyUsage(customers, period, now);
	return data;
}

module.exports = { createUntidyData };
