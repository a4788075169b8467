import { monthEnd } from '../../../plumbing/common/days';
import { groupBy } from '../../../plumbing/common/groupBy';
import { Money } from '../../../plumbing/common/money';
import { Problem, quote } from '../../../plumbing/common/problem';
import { byText } from '../../../plumbing/common/text';
import { comparableName } from '../../../plumbing/input/customer';
import type { Party } from '../lines/owners';
import type { BillLine } from './billLine';
import type { InvoiceCharges } from './invoiceCharges';
import type { Priced } from './priced';
import type { Fee, Rule } from './rules/rule';
import { customerKeysOf } from './rules/ruleBook';

export function isInMonth(
	{ from = '', to = '9999', termsFrom = '' }: Rule,
	month?: string,
): boolean {
	return !month || (from <= monthEnd(month) && termsFrom <= monthEnd(month) && to >= month);
}

/** A month can have an invoice in each currency, and a fee goes on one of them. */
export function currencyOfFee({ currencies }: Rule, present: string[]): string | undefined {
	return present.find((currency) => currencies?.includes(currency) ?? true);
}

const isDue = (rule: Rule, { month, currencies }: InvoiceCharges): boolean =>
	rule.fee !== undefined && isInMonth(rule, month) && currencyOfFee(rule, currencies) !== undefined;

/** The customers who owe a fee and are on no line. Only an ID shows that one is not a slip. */
export function partiesOfFees(rules: Rule[], invoice: InvoiceCharges): Party[] {
	const known = new Set([...invoice.byOwner.keys()].flatMap(customerKeysOf));
	const fees = rules.filter((rule) => isDue(rule, invoice) && !known.has(rule.customer?.key ?? ''));
	return [...groupBy(fees, ({ customer }) => customer?.key).values()].map(([{ customer }]) => {
		const { form, key, written } = customer as NonNullable<Rule['customer']>;
		return {
			id: form === 'id' ? key : '',
			isTenantId: form === 'id',
			domains: new Set(form === 'domain' ? [key] : []),
			name: form === 'name' ? written : '',
		};
	});
}

/** Fees with one description are one fee, whose amount has changed. */
function latestOf(rules: Rule[]): Rule {
	const rankOf = ({ from = '0', to }: Rule): string => `${from} ${Number(to !== undefined)}`;
	const [best, next] = rules.sort((one, other) => byText(rankOf(other), rankOf(one)));
	if (!next || rankOf(next) !== rankOf(best)) return best;
	throw new Problem(
		`The price rules in ${best.row} and ${next.row} tie for the fee ${quote(best.fee?.description)}`,
		"Delete one, give each a 'description' of its own, or give the newer one a day in 'from'.",
	);
}

function pricedOf(rule: Rule, month: string | undefined, currencies: string[]): Priced {
	const rules = [rule.words];
	if (!month && (rule.from ?? rule.to))
		return { problem: "its rule goes by the invoice's month, which no line shows", rules };
	if (!rule.currencies && currencies.length > 1)
		return {
			problem: `its rule does not say which of ${currencies.join(' and ')} it is in`,
			rules,
		};
	return { price: (rule.fee as Fee).amount, rules };
}

/** One customer's fees, each with its currency. `own` are the currencies of its other lines. */
export function feeLinesOf(
	rules: Rule[],
	invoice: InvoiceCharges,
	own: string[],
): Array<[string, BillLine]> {
	const { month } = invoice;
	const currencies = own.length > 0 ? own : invoice.currencies;
	const due = rules.filter((rule) => isDue(rule, invoice));
	const currencyOf = (rule: Rule): string =>
		currencyOfFee(rule, [...own, ...invoice.currencies]) as string;
	const fees = groupBy(
		due,
		(rule) => `${comparableName((rule.fee as Fee).description)} ${currencyOf(rule)}`,
	);
	return [...fees]
		.sort(([one], [other]) => byText(one, other))
		.map(([item, same]) => {
			const rule = latestOf(same);
			const [{ description }, priced] = [rule.fee as Fee, pricedOf(rule, month, currencies)];
			const line: BillLine = {
				item: `fee ${item}`,
				kind: 'fee',
				name: description,
				productName: description,
				nature: 'cycle',
				from: month && `${month}-01`,
				to: month && monthEnd(month),
				cost: Money.ZERO,
				priced,
				price: priced.price?.roundIn(currencyOf(rule)),
			};
			return [currencyOf(rule), line];
		});
}
