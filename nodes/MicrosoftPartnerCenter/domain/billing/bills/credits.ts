import { Money } from '../../../plumbing/common/money';
import type { BillLine } from './billLine';
import type { Charge } from './charge';
import { meterOf, type InvoiceCharges } from './invoiceCharges';
import { sumOfPriced, type Priced } from './priced';
import { byPercent, costOf } from './pricing';
import type { OwnRules } from './rules/ruleBook';
import { timingOfSum } from './timing';

/** What a customer's credits can offset. */
export interface Charged {
	lines: BillLine[];
	charges: Charge[];
	earnedCredits: InvoiceCharges['earnedCredits'];
}

const ELSEWHERE =
	'it is a credit for seats with a monthly price, whose charge is on another invoice';

/** The lines of the cycle that a credit's days fall in. One of them alone, if the credit is just its cost. */
function offsetBy(credit: Charge, lines: BillLine[]): BillLine[] {
	const { subscriptionId, sku, from = '9999', to = '', cost } = credit;
	const ofProduct = lines.filter(
		(line) =>
			line.kind !== 'azure' && line.subscriptionId === subscriptionId && (!sku || line.sku === sku),
	);
	const ends = ofProduct.filter((line) => (line.from ?? '') <= from && to <= (line.to ?? '9999'));
	const ofCycle = ofProduct.filter((line) => ends.some((one) => one.to === line.to));
	const equal = ofCycle.find((line) => line.cost.plus(cost).sign === 0);
	return equal ? [equal] : ofCycle;
}

/** In full, it takes back the rounded prices, so that nothing is left. */
function asShareOf(credit: Charge, lines: BillLine[]): Priced | undefined {
	const cost = costOf(lines);
	const left = cost.plus(credit.cost);
	if (cost.sign <= 0 || left.sign < 0) return undefined;
	const { price, problem, rules } = sumOfPriced(lines.map(({ priced }) => priced));
	if (!price) return { problem: `what it offsets has none: ${problem}`, rules };
	if (left.sign > 0) return { price: price.times(credit.cost).over(cost), rules };
	return { price: Money.sum(lines.flatMap((line) => line.price ?? [])).negated, rules };
}

/** A credit's own line need not say whether the usage that it offsets had the partner earned credit. */
function earnedCreditOf(
	credit: Charge,
	{ charges, earnedCredits }: Charged,
): number | null | undefined {
	if (credit.earnedCredit !== 0) return credit.earnedCredit;
	const usage = charges.filter((one) => one.subscriptionId === credit.subscriptionId);
	const ofPlan = [...new Set(usage.map(({ earnedCredit }) => earnedCredit))];
	const ofMeter = ofPlan.filter((one) => earnedCredits.get(meterOf(credit))?.has(one));
	const possible = ofMeter.length > 0 ? ofMeter : ofPlan;
	if (possible.length <= 1) return possible.length > 0 ? possible[0] : 0;
	// An Azure credit offer mirrors usage without it.
	const without = costOf(usage.filter(({ earnedCredit }) => earnedCredit === 0));
	const mayBeOffer = !/\bSLA\b|service level/i.test(credit.credit?.reason ?? '');
	return mayBeOffer && without.plus(credit.cost).sign >= 0 ? 0 : undefined;
}

function priceOfCredit(credit: Charge, charged: Charged, rules: OwnRules): Priced {
	const timing = timingOfSum(credit);
	const named = rules.creditRuleFor(credit, timing);
	if (named) return byPercent(credit, named);
	const share = asShareOf(credit, offsetBy(credit, charged.lines));
	if (share) return share;

	const found = rules.ruleFor(credit, timing);
	const [by, words] = [found.rule?.price?.by, found.rule ? [found.rule.words] : []];
	if (by === 'monthlyPrice' && credit.kind !== 'azure') return { problem: ELSEWHERE, rules: words };
	if (by !== 'retailMarkup') return byPercent(credit, found);
	if (/\bPEC\b|partner.earned/i.test(credit.credit?.reason ?? ''))
		return {
			problem: 'it is your partner earned credit, which is no part of retail',
			rules: words,
		};
	const earnedCredit = earnedCreditOf(credit, charged);
	return earnedCredit === undefined
		? {
				problem: 'the usage that it offsets may or may not have the partner earned credit',
				rules: words,
			}
		: byPercent({ ...credit, earnedCredit }, found);
}

/** A credit is priced like what it offsets, unless a rule names `credit`. */
export function priceOfCredits(credits: Charge[], charged: Charged, rules: OwnRules): Priced {
	// The parts of one SKU are credited together.
	const pooled = credits[0].kind === 'azure' ? credits : [{ ...credits[0], cost: costOf(credits) }];
	return sumOfPriced(pooled.map((credit) => priceOfCredit(credit, charged, rules)));
}
