import { Money } from '../../../plumbing/common/money';
import { quote } from '../../../plumbing/common/problem';
import type { Charge } from './charge';
import { sumOfPriced, type Priced } from './priced';
import type { Found } from './rules/fit';
import type { Price, Rule } from './rules/rule';
import type { OwnRules } from './rules/ruleBook';
import type { StrayRules } from './rules/strayRules';
import { eventsOf, isRefund, natureOf, type SeatCharge, type SeatEvent } from './seatEvents';
import { timingOfSeats, timingOfSum, type Months } from './timing';

const WHOLE = Money.of(100);

/** What prices one customer's charges. */
export interface Pricing {
	rules: OwnRules;
	strays?: StrayRules;
}

export function costOf(charges: Array<{ cost: Money }>): Money {
	return Money.sum(charges.map(({ cost }) => cost));
}

/** The price of a charge as a sum of money, by the rule that was found for it. */
export function byPercent({ cost, earnedCredit }: Charge, { rule, problem }: Found): Priced {
	if (!rule) return { problem };
	const [price, rules] = [rule.price as Price, [rule.words]];
	if (price.by === 'monthlyPrice')
		return { problem: 'its rule has a monthly price, and it has no seats', rules };
	if (price.by === 'margin')
		return { price: cost.times(WHOLE).over(WHOLE.minus(price.percent)), rules };
	// Retail is the cost over 0.85, and not the cost plus 15%.
	const credit = price.by === 'retailMarkup' ? earnedCredit : 0;
	if (credit === null) return { problem: 'its partner earned credit cannot be read', rules };
	return { price: cost.times(WHOLE.plus(price.percent)).over(WHOLE.minus(credit)), rules };
}

function bySeat({ seats, parts }: SeatEvent, months: Months, rule: Rule, amount: Money): Priced {
	const [first] = parts;
	const [nature, isFree] = [natureOf(first), costOf(parts).sign === 0];
	if (rule.currencies && !rule.currencies.includes(first.currency))
		return { problem: `its rule's price is not in ${first.currency}` };
	if (first.seats.isTrial && isFree) return { price: Money.ZERO };
	if (!nature) return { problem: `its charge type ${quote(first.chargeType)} is not known` };
	if (nature === 'move' && isFree && !isRefund(first))
		return { problem: 'it is free, and does not show whether seats come or go' };
	if (!first.subscriptionId && parts.length > 1)
		return { problem: 'it names no subscription, and may be one product in parts or several' };
	if (months.problem !== undefined) return { problem: months.problem };
	return { price: amount.times(seats * months.part).over(months.whole) };
}

function priceOfEvent(event: SeatEvent, ofItem: SeatCharge[], { rules, strays }: Pricing): Priced {
	const { parts } = event;
	const timing = timingOfSeats(parts, ofItem);
	const found = parts.map((part) => rules.ruleFor(part, timing));
	const doubts = parts.flatMap(
		(part, index) =>
			(!part.seats.isTrial && strays?.doubtAboutProduct(part, timing, found[index].passed)) || [],
	);
	const monthly = found.find(({ rule }) => rule?.price?.by === 'monthlyPrice')?.rule;
	if (monthly?.price?.by !== 'monthlyPrice')
		return { ...sumOfPriced(parts.map((part, index) => byPercent(part, found[index]))), doubts };
	// A monthly price is for the whole seat, so the other parts would be billed on top of it.
	const priced: Priced = found.every(({ rule }) => rule === monthly)
		? bySeat(event, timing.months, monthly, monthly.price.amount)
		: { problem: 'only a part of it fits the rule with its monthly price' };
	return { ...priced, rules: [monthly.words], doubts };
}

/** The charges of one line of a bill. `ofItem` are all those of the same product and subscription. */
export function priceOf(charges: Charge[], ofItem: Charge[], pricing: Pricing): Priced {
	if (!charges[0].seats)
		return sumOfPriced(
			charges.map((charge) =>
				byPercent(charge, pricing.rules.ruleFor(charge, timingOfSum(charge))),
			),
		);
	const withSeats = ofItem.filter((charge): charge is SeatCharge => charge.seats !== undefined);
	return sumOfPriced(
		eventsOf(charges as SeatCharge[]).map((event) => priceOfEvent(event, withSeats, pricing)),
	);
}
