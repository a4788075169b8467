import { daysAfter } from '../../../../plumbing/common/days';
import { groupBy } from '../../../../plumbing/common/groupBy';
import { Problem, quote } from '../../../../plumbing/common/problem';
import { remembering } from '../../../../plumbing/common/remembering';
import { comparableName } from '../../../../plumbing/input/customer';
import type { Party } from '../../lines/owners';
import type { Charge, ChargeFacts } from '../charge';
import type { Timing } from '../timing';
import { bestAmong, type Found } from './fit';
import type { Rule } from './rule';

/** The prices of one customer, of one reseller or for everybody, by their product. */
export type Page = Map<string, Rule[]>;

export interface OwnRules {
	rules: Rule[];
	reference?: string;
	/** `passed` are the pages where a rule for the product's name would have come first. */
	ruleFor(charge: Charge, timing: Timing): Found & { passed: Page[] };
	/** A rule that names the kind `credit`. */
	creditRuleFor(charge: Charge, timing: Timing): Found | undefined;
}

const NO_RULE = "no price rule is for it, and 'Default Markup' is blank";

export const nameKey = remembering(comparableName);

/** The narrowest first. One product's name covers seats at several prices, so it names only what has none. */
export function productKeysOf({
	subscriptionId,
	sku,
	name,
	product,
	seats,
}: ChargeFacts): string[] {
	return [subscriptionId, sku, nameKey(name), seats ? '' : nameKey(product)].filter(Boolean);
}

export function customerKeysOf({ id, name, domains }: Party): string[] {
	return [...new Set([id, nameKey(name), ...domains])].filter(Boolean);
}

function pageOf(rules: Rule[]): Page {
	return groupBy(
		rules.filter(({ price }) => price),
		({ product }) => product?.key ?? '',
	);
}

function bestOn(page: Page, keys: string[], charge: Charge, timing: Timing): Found | undefined {
	for (const key of keys) {
		const rules = page.get(key);
		const found = rules && bestAmong(rules, charge, timing);
		if (found) return found;
	}
	return undefined;
}

function referenceAmong(rules: Rule[], whose: string): string | undefined {
	const [one, other] = new Map(
		rules.flatMap((rule) => (rule.reference ? [[rule.reference, rule] as const] : [])),
	).values();
	if (!other) return one?.reference;
	throw new Problem(
		`The price rules in ${one.row} and ${other.row} give one ${whose} two references`,
		'Keep one.',
	);
}

/** Finds each line's rule without looking at the other customers'. */
export class RuleBook {
	readonly hasRetail: boolean;
	private readonly byCustomer: Map<string | undefined, Rule[]>;
	/** The page for everybody is that of no reseller. */
	private readonly byReseller: Map<string | undefined, Page>;
	private readonly resellerReferences: Map<string | undefined, string | undefined>;
	private readonly products: Set<string | undefined>;
	private readonly turningDays: string[];

	constructor(
		readonly rules: Rule[],
		private readonly fallback?: Rule,
	) {
		this.byCustomer = groupBy(rules, ({ customer }) => customer?.key);
		const general = groupBy(this.byCustomer.get(undefined) ?? [], ({ reseller }) => reseller);
		this.byReseller = new Map([...general].map(([reseller, own]) => [reseller, pageOf(own)]));
		this.resellerReferences = new Map(
			[...general].map(([reseller, own]) => [reseller, referenceAmong(own, 'reseller')]),
		);
		this.products = new Set(rules.map(({ product }) => product?.key));
		this.hasRetail = rules.some(({ price }) => price?.by === 'retailMarkup');
		const days = rules.flatMap(({ from, to }) => [from, to && daysAfter(to, 1)]);
		this.turningDays = [...new Set(days)].filter((day) => day !== undefined);
	}

	readonly namesProduct = ({ sku, name, product }: ChargeFacts): boolean =>
		this.products.has(sku) ||
		this.products.has(nameKey(name)) ||
		this.products.has(nameKey(product));

	private readonly periods = remembering(
		(day) => this.turningDays.filter((one) => one <= day).length,
	);
	readonly periodOf = (day?: string): number => (day ? this.periods(day) : -1);

	/** Customers share names, and one's price must not go to the other. */
	requireDistinct(owners: Party[]): void {
		const named = owners
			.filter(({ id }) => id)
			.flatMap((owner) => customerKeysOf(owner).map((key) => ({ key, owner })));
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

	referenceOfReseller(resellerId: string): string | undefined {
		return this.resellerReferences.get(resellerId);
	}

	/** A customer's rule comes before its reseller's and a general one, and then the narrower product. */
	of(owner: Party): OwnRules {
		const rules = customerKeysOf(owner).flatMap((key) => this.byCustomer.get(key) ?? []);
		const [own, { byReseller, fallback }] = [pageOf(rules), this];
		const pagesFor = ({ resellerId }: Charge): Page[] =>
			[own, byReseller.get(resellerId), byReseller.get(undefined)].filter((page) => !!page);
		return {
			rules,
			reference: referenceAmong(rules, 'customer'),
			ruleFor(charge, timing) {
				const [keys, passed]: [string[], Page[]] = [productKeysOf(charge), []];
				for (const page of pagesFor(charge)) {
					const narrow = bestOn(page, keys, charge, timing);
					if (!narrow) passed.push(page);
					const found = narrow ?? bestOn(page, [charge.kind, ''], charge, timing);
					if (found) return { ...found, passed };
				}
				return fallback ? { rule: fallback, passed } : { problem: NO_RULE, passed };
			},
			creditRuleFor: (charge, timing) =>
				pagesFor(charge)
					.map((page) => bestOn(page, ['credit'], charge, timing))
					.find(Boolean),
		};
	}
}
