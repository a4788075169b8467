import { groupBy } from '../../../plumbing/common/groupBy';
import { Problem, quote } from '../../../plumbing/common/problem';
import { byText } from '../../../plumbing/common/text';
import { comparableName } from '../../../plumbing/input/customer';
import type { Party } from '../lines/owners';
import type { Charge } from './charge';
import type { Rule } from './priceRules';

/** The rules for one owner, by their product. */
type ByProduct = Map<string, Rule[]>;

export interface OwnRules {
	reference: string | null;
	/** A text says why it is not known which rule holds. */
	ruleFor: (charge: Charge) => Rule | string;
}

const NO_RULE = "no price rule is for it, and 'Default Markup' is blank";

function byProduct(rules: Rule[]): ByProduct {
	return groupBy(
		rules.filter(({ price }) => price),
		({ product }) => product,
	);
}

/** A credit has no seats and no months, so a price for those passes it by. */
function suitsKind({ price }: Rule, { kind }: Charge): boolean {
	return price?.by === 'retailMarkup'
		? kind === 'azure'
		: price?.by !== 'monthlyPrice' || kind !== 'credit';
}

function isInCurrency({ price }: Rule, { currency }: Charge): boolean {
	return price?.by !== 'monthlyPrice' || (price.currencies?.includes(currency) ?? true);
}

/** A license whose term or day is not known may be one that the rule is for. */
function mayHold({ termMonths, from }: Rule, charge: Charge): boolean {
	const hasTerm =
		!termMonths ||
		termMonths === charge.termMonths ||
		(!charge.termMonths && charge.kind === 'license');
	return hasTerm && (!from || from <= (charge.from ?? from));
}

/** A rule with a term comes first, then the latest, then one that is in the line's currency. */
function rankOf(rule: Rule, charge: Charge): string {
	return `${Number(rule.termMonths !== undefined)} ${rule.from ?? '0'} ${Number(isInCurrency(rule, charge))}`;
}

function bestAmong(rules: Rule[], charge: Charge): Rule | string | undefined {
	const [best, next] = rules
		.filter((rule) => suitsKind(rule, charge) && mayHold(rule, charge))
		.sort(
			(one, other) =>
				byText(rankOf(other, charge), rankOf(one, charge)) || byText(one.words, other.words),
		);
	if (!best) return undefined;
	if (best.termMonths && !charge.termMonths)
		return 'a price rule goes by its term, which is not known';
	if (best.from && !charge.from) return 'a price rule goes by its first day, which is not known';
	if (next && isInCurrency(best, charge) && rankOf(best, charge) === rankOf(next, charge))
		throw new Problem(
			`The price rules in ${best.row} and ${next.row} tie for ${quote(charge.name || charge.kind)}: ${quote(best.words)} and ${quote(next.words)}`,
			"Delete one, or narrow it with a product, a term or a day in 'from'.",
		);
	return best;
}

function keysOf({ id, name, domains }: Party): string[] {
	return [...new Set([id, comparableName(name), ...domains])].filter(Boolean);
}

/** Finds each line's rule without looking at the other customers'. */
export class RuleBook {
	private readonly byCustomer: Map<string, Rule[]>;
	private readonly general: ByProduct;
	private readonly products: Set<string>;
	private readonly firstDays: string[];

	constructor(
		private readonly rules: Rule[],
		private readonly fallback?: Rule,
	) {
		this.byCustomer = groupBy(rules, ({ customer }) => customer);
		this.general = byProduct(this.byCustomer.get('') ?? []);
		this.products = new Set(rules.flatMap(({ product }) => product || []));
		this.firstDays = [...new Set(rules.flatMap(({ from }) => from ?? []))];
	}

	readonly namesProduct = (sku: string, name: string): boolean =>
		this.products.has(sku) || this.products.has(comparableName(name));

	readonly periodOf = (day?: string): number =>
		day ? this.firstDays.filter((first) => first <= day).length : -1;

	/** The rules whose customer is none of these. */
	unusedBy(owners: Party[]): string[] {
		const known = new Set(owners.flatMap(keysOf));
		return this.rules
			.filter(({ customer }) => customer && !known.has(customer))
			.map(({ words }) => words)
			.sort();
	}

	/** Customers share names, and one's price must not go to the other. */
	requireDistinct(owners: Party[]): void {
		const named = owners
			.filter(({ id }) => id)
			.flatMap((owner) => keysOf(owner).map((key) => ({ key, owner })));
		for (const [key, sharing] of groupBy(named, (one) => one.key)) {
			const [rule] = this.byCustomer.get(key) ?? [];
			if (!rule || sharing.length === 1) continue;
			const marks = sharing
				.map(({ owner }) => [...owner.domains].find((domain) => domain !== key) ?? owner.id)
				.sort();
			throw new Problem(
				`The price rule in ${rule.row} is for ${quote(key)}, and the invoice has ${sharing.length} such customers`,
				`Name one of them: ${marks.slice(0, 10).join(', ')}.`,
			);
		}
	}

	of(owner: Party): OwnRules {
		const rules = keysOf(owner).flatMap((key) => this.byCustomer.get(key) ?? []);
		const [one, other] = new Map(
			rules.flatMap((rule) => (rule.reference ? [[rule.reference, rule] as const] : [])),
		).values();
		if (other)
			throw new Problem(
				`The price rules in ${one.row} and ${other.row} give one customer two references`,
				'Keep one.',
			);
		const own = byProduct(rules);
		return {
			reference: one?.reference ?? null,
			ruleFor: (charge) => this.find([own, this.general], charge) ?? this.fallback ?? NO_RULE,
		};
	}

	/** A customer's rule comes before a general one, and then the narrower product. */
	private find(books: ByProduct[], charge: Charge): Rule | string | undefined {
		const products = [
			...[charge.subscriptionId, charge.sku, comparableName(charge.name), charge.kind].filter(
				Boolean,
			),
			'',
		];
		for (const book of books)
			for (const product of products) {
				const best = bestAmong(book.get(product) ?? [], charge);
				if (best) return best;
			}
		return undefined;
	}
}
