import { Problem, quote } from '../../../../plumbing/common/problem';
import { byText } from '../../../../plumbing/common/text';
import type { Charge } from '../charge';
import type { Span, Timing } from '../timing';
import type { Rule } from './rule';

/** A text names what the rule goes by, where the line does not show that. */
type Fit = boolean | string;

export type Found = { rule: Rule; problem?: never } | { rule?: never; problem: string };

function isWithin([earliest, latest]: Span, first = '', last = '9999'): boolean | undefined {
	if (latest < first || earliest > last) return false;
	return (earliest >= first && latest <= last) || undefined;
}

/** A monthly price in another currency still fits, so that its line is held and not priced by a wider rule. */
function isInCurrency({ currencies }: Rule, { currency }: Charge): boolean {
	return currencies?.includes(currency) ?? true;
}

function fitsTerm(
	{ termMonths, billingPlan, termsFrom }: Rule,
	charge: Charge,
	timing: Timing,
): Fit[] {
	const { term, kind } = charge;
	if (!termMonths && !billingPlan && !termsFrom) return [];
	// Every license has a term, also where its line does not show it.
	if (!term || (!term.months && kind !== 'license')) return [false];
	// A year that is paid at once can come with either plan.
	const isYearly = billingPlan === 'annual' && term.cycleMonths === 12;
	return [
		!termMonths || (term.months ? term.months === termMonths : 'its term'),
		!billingPlan || isYearly || (term.plan ? term.plan === billingPlan : 'its billing plan'),
		isWithin(timing.term, termsFrom) ?? 'the first day of its term',
	];
}

export function fitOf(rule: Rule, charge: Charge, timing: Timing): Fit {
	const { price, reseller, from, to } = rule;
	const fits = [
		price?.by !== 'retailMarkup' || charge.kind === 'azure',
		price?.by === 'monthlyPrice' || isInCurrency(rule, charge),
		!reseller || reseller === charge.resellerId,
		...fitsTerm(rule, charge, timing),
		isWithin(timing.cycle, from, to) ?? 'its first day',
	];
	return !fits.includes(false) && (fits.find((fit) => fit !== true) ?? true);
}

/** The higher text wins. */
function rankOf(rule: Rule, charge: Charge): string {
	const { reseller, termMonths, billingPlan, termsFrom = '0', from = '0', to } = rule;
	const plan = billingPlan ? 1 + Number(billingPlan === charge.term?.plan) : 0;
	const has = (value: unknown): number => Number(Boolean(value));
	return [
		has(reseller),
		has(termMonths),
		plan,
		termsFrom,
		from,
		has(to),
		has(isInCurrency(rule, charge)),
	].join(' ');
}

/** Among rules for one customer and product. */
export function bestAmong(rules: Rule[], charge: Charge, timing: Timing): Found | undefined {
	const [best, ...others] = rules
		.map((rule) => ({ rule, fit: fitOf(rule, charge, timing), rank: rankOf(rule, charge) }))
		.filter(({ fit }) => fit)
		.sort((one, other) => byText(other.rank, one.rank) || byText(one.rule.words, other.rule.words));
	if (!best) return undefined;
	const { rule, fit } = best;
	if (fit !== true) return { problem: `a price rule goes by ${fit}, which is not known` };
	const isRival = (other: typeof best): boolean =>
		other.rank === best.rank && JSON.stringify(other.rule.price) !== JSON.stringify(rule.price);
	const rival = isInCurrency(rule, charge) && others.find(isRival)?.rule;
	if (!rival) return { rule };
	throw new Problem(
		`The price rules in ${rule.row} and ${rival.row} tie for ${quote(charge.name || charge.kind)}: ${quote(rule.words)} and ${quote(rival.words)}`,
		"Delete one, or narrow it with a product, a term or a day in 'from'.",
	);
}
