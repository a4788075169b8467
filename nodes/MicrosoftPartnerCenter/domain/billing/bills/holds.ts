import { Money, moneyInWords } from '../../../plumbing/common/money';
import { isBelowCost, problemOf, type BillLine } from './billLine';
import { describeLine } from './descriptions';

/** A person can read this many, and the lines say the rest. */
const MOST_REASONS = 20;

export const UNKNOWN_OWNER =
	'Microsoft does not say which customer this is. Look its subscriptions up in Partner Center, and bill it by hand.';
export const FEE_OF_STRANGER =
	"It has a fee, and no line of the invoice has this customer. Write the customer's ID in the fee's rule, and it is billed without a line too.";
export const NO_REFERENCE =
	"It has no 'reference', and other bills have one. Add a price rule with this customer and its reference.";

const CURES = new Map([
	['credit', "Add a price rule with a markup for the product 'credit', or bill it by hand."],
	['fee', 'Correct its rule.'],
]);

export function priceOfBill(lines: BillLine[]): Money | undefined {
	const prices = lines.flatMap(({ price }) => price ?? []);
	return prices.length === lines.length ? Money.sum(prices) : undefined;
}

function reasonsOfLine(line: BillLine, currency: string): string[] {
	const { price, cost, priced, kind } = line;
	const cure = CURES.get(kind) ?? 'Give it a price rule with a markup, or bill it by hand.';
	return [
		...(price ? [] : [`${problemOf(line)} ${cure}`]),
		...(price && isBelowCost(line, currency)
			? [
					`It sells below cost, for ${moneyInWords(price, currency)} against ${moneyInWords(cost, currency)}. Check its price rule.`,
				]
			: []),
		...(priced.doubts ?? []),
	].map((reason) => `${describeLine(line)}: ${reason}`);
}

export function reasonsOfLines(lines: BillLine[], currency: string): string[] {
	const reasons = [...new Set(lines.flatMap((line) => reasonsOfLine(line, currency)))];
	const more = reasons.splice(MOST_REASONS).length;
	return more > 0 ? [...reasons, `There are ${more} more like these.`] : reasons;
}

/** Each line's cost is rounded as its price is, or a bill at cost could look like a loss. */
export function reasonsOfSum(lines: BillLine[], currency: string): string[] {
	const price = priceOfBill(lines);
	if (!price) return [];
	if (price.sign < 0)
		return ['The bill is below zero, which accounting systems refuse. Issue a credit note for it.'];
	const cost = Money.sum(lines.map((line) => line.cost.roundIn(currency)));
	return price.compare(cost) < 0
		? [
				`The whole bill is below its cost of ${moneyInWords(cost, currency)}. Check its price rules.`,
			]
		: [];
}
