import { groupBy } from '../../../../plumbing/common/groupBy';
import { quote } from '../../../../plumbing/common/problem';
import { byText } from '../../../../plumbing/common/text';
import { EXTENDED_TERM_NAME } from '../../../subscriptions/subscription';
import type { Party } from '../../lines/owners';
import type { Charge } from '../charge';
import type { InvoiceCharges } from '../invoiceCharges';
import type { Timing } from '../timing';
import { currencyOfFee, isInMonth } from '../fees';
import { fitOf } from './fit';
import { resemblesCustomer, resemblesProduct, stemsOfCell, stemsOfParty } from './resemblance';
import type { Rule } from './rule';
import { customerKeysOf, nameKey, productKeysOf, type OwnRules, type Page } from './ruleBook';

/** Each bill has the list, so a long one would be repeated thousands of times. */
const MOST_UNUSED_RULES = 50;

const firstInWords = (rules: Rule[]): Rule | undefined =>
	rules.sort((one, other) => byText(one.words, other.words))[0];

/** Rules that meet nothing on the invoice, and the bills that one of them may have been meant for. */
export class StrayRules {
	readonly unused: string[];
	/** The names that each product's key has on the invoice. */
	private readonly products = new Map<string, string>();
	private readonly strangers: Array<{ stems: string[]; rules: Rule[] }>;
	private readonly suspects = new WeakMap<Page, Map<string, Rule[]>>();

	constructor(rules: Rule[], { byOwner, month, currencies }: InvoiceCharges) {
		// A customer who has only a fee, and no ID, may be a slip like any other.
		const owners = [...byOwner].filter(([{ id }, charges]) => id || charges.length > 0);
		const customers = new Set(owners.flatMap(([owner]) => customerKeysOf(owner)));
		const resellers = new Set<string>();
		for (const charge of [...byOwner.values()].flat()) {
			resellers.add(charge.resellerId);
			for (const key of productKeysOf(charge)) this.products.set(key, nameKey(charge.name));
		}
		const current = rules.filter((rule) => isInMonth(rule, month));
		const isOfStranger = ({ customer }: Rule): boolean =>
			!!customer && !customers.has(customer.key);
		this.strangers = [
			...groupBy(current.filter(isOfStranger), ({ customer }) => customer?.key).values(),
		].map((own) => ({
			stems: stemsOfCell(own[0].customer as NonNullable<Rule['customer']>),
			rules: own,
		}));

		const unused = current
			.filter(
				(rule) =>
					isOfStranger(rule) ||
					(rule.fee && !currencyOfFee(rule, currencies)) ||
					this.hasStrayName(rule) ||
					(rule.reseller && !resellers.has(rule.reseller)),
			)
			.map(({ words }) => words)
			.sort();
		const more = unused.splice(MOST_UNUSED_RULES).length;
		this.unused = more > 0 ? [...unused, `and ${more} more`] : unused;
	}

	/** A rule with a reference of its own is for another customer, however alike they are. */
	doubtAboutCustomer(owner: Party, own: OwnRules): string | undefined {
		const hasPrice = own.rules.some(({ price }) => price);
		if (hasPrice) return undefined;
		const stems = stemsOfParty(owner);
		const alike = this.strangers
			.filter(({ rules }) => !own.reference || rules.every(({ reference }) => !reference))
			.filter((stranger) => resemblesCustomer(stranger.stems, stems));
		const rule = firstInWords(alike.flatMap(({ rules }) => rules));
		return (
			rule &&
			`The price rule ${quote(rule.words, 200)} is for nobody on the invoice, and may be meant for this customer. Write the customer's ID or domain there. If it is another customer, give this one a price rule of its own.`
		);
	}

	/** For a line by the seat that has fallen to a wider rule. */
	doubtAboutProduct(charge: Charge, timing: Timing, passed: Page[]): string | undefined {
		const rule = firstInWords(
			passed
				.flatMap((page) => this.suspectsOn(page, charge))
				.filter((one) => fitOf(one, charge, timing)),
		);
		if (!rule) return undefined;
		const sku = charge.sku || 'its SKU';
		return EXTENDED_TERM_NAME.test(charge.name)
			? `It is in an extended term, which has a SKU of its own, so the price rule ${quote(rule.words, 200)} has passed it by. Add a rule for ${sku}.`
			: `The price rule ${quote(rule.words, 200)} names a product that is on no line, and may be meant for this one. If it is, write ${sku} there. If not, write its own SKU.`;
	}

	private hasStrayName({ product }: Rule): boolean {
		return product?.form === 'name' && !this.products.has(product.key);
	}

	private suspectsOn(page: Page, charge: Charge): Rule[] {
		const known = this.suspects.get(page) ?? new Map<string, Rule[]>();
		const key = `${charge.sku} ${charge.name}`;
		const rules =
			known.get(key) ?? [...page.values()].flat().filter((rule) => this.mayMean(rule, charge));
		this.suspects.set(page, known.set(key, rules));
		return rules;
	}

	private mayMean(rule: Rule, { name }: Charge): boolean {
		const { product, customer } = rule;
		if (!product) return false;
		if (this.hasStrayName(rule)) return !!customer || resemblesProduct(product.key, name);
		if (!EXTENDED_TERM_NAME.test(name) || !['sku', 'name'].includes(product.form)) return false;
		// The SKU that it had before is known only by its name, and only where another line has that SKU.
		const before = nameKey(name.replace(EXTENDED_TERM_NAME, '').trim());
		return (this.products.get(product.key) ?? before) === before;
	}
}
