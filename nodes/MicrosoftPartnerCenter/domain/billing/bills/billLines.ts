import { groupBy } from '../../../plumbing/common/groupBy';
import type { Row } from '../../../plumbing/common/json';
import { decimalsOf } from '../../../plumbing/common/money';
import { byText, oneLine } from '../../../plumbing/common/text';
import { exactSum } from '../decimalSum';
import { Fraction } from '../fraction';
import type { Charge } from './charge';
import { KINDS } from '../lines/kinds';
import type { Subject } from './descriptions';
import { describeLine } from './descriptions';
import type { Price } from './priceRules';
import type { Priced } from './pricing';
import { costOf, priceOf, sumOfPriced } from './pricing';
import type { OwnRules } from './ruleBook';
import type { SeatCharge } from './seatEvents';
import { eventsOf, isRefund, natureOf } from './seatEvents';

const MOST_UNIT_DECIMALS = 10;
const TORN = 'only a part of it fits the rule with its monthly price';

export interface BillLine extends Subject {
	/** One for each product of a subscription, and for each Azure plan. */
	item: string;
	chargeType: string;
	sku: string;
	subscriptionId: string;
	cost: number;
	price?: number;
	problem?: string;
	rules: string[];
	/** For Azure, the exact price of each service. */
	services: Array<[name: string, price: Priced]>;
}

function itemOf({ kind, subscriptionId, sku, name }: Charge): string {
	return JSON.stringify(
		kind === 'azure' ? [kind, subscriptionId] : [kind, subscriptionId, sku || name],
	);
}

/** A seat change's refund and charge have one key. An upgrade's do not, and neither have a trial and what follows it. */
function lineKeyOf(charge: Charge): string {
	const { kind, chargeType, from, to, seats } = charge;
	if (kind === 'azure') return itemOf(charge);
	const side = seats && natureOf(charge) !== 'seatChange' && isRefund(charge as SeatCharge);
	return itemOf(charge) + JSON.stringify([chargeType, from, to, seats?.isTrial, side]);
}

function nameOf({ kind, subscriptionName, name }: Charge): string {
	return oneLine(
		kind === 'azure' ? subscriptionName || 'Azure plan' : name || subscriptionName || 'Charge',
	);
}

function priceAll(charges: Charge[], { ruleFor }: OwnRules): { price: Priced; rules: string[] } {
	const [prices, rules]: [Priced[], string[]] = [[], []];
	const byRule = groupBy(charges, ruleFor);
	for (const [rule, own] of byRule) {
		if (typeof rule === 'string') prices.push(rule);
		else {
			// A monthly price is for the whole seat, so the other parts would be billed on top of it.
			const isTorn = byRule.size > 1 && rule.price?.by === 'monthlyPrice' && own[0].seats;
			prices.push(isTorn ? TORN : priceOf(own, rule.price as Price));
			rules.push(rule.words);
		}
	}
	return { price: sumOfPriced(prices), rules: rules.sort() };
}

function lineOf(charges: Charge[], rules: OwnRules, byService: boolean): BillLine {
	const [first] = charges;
	const { kind, chargeType, subscriptionId, currency } = first;
	const { price, rules: words } = priceAll(charges, rules);
	const services =
		kind === 'azure' && byService ? [...groupBy(charges, ({ product }) => product)] : [];
	return {
		item: itemOf(first),
		kind,
		chargeType,
		subscriptionId,
		name: charges.map(nameOf).sort()[0],
		sku: kind === 'azure' ? '' : first.sku,
		nature: natureOf(first),
		seats: first.seats && exactSum(eventsOf(charges as SeatCharge[]).map(({ seats }) => seats)),
		isTrial: first.seats?.isTrial ?? false,
		from: charges.map(({ from }) => from).sort()[0],
		to:
			charges
				.map(({ to }) => to ?? '')
				.sort()
				.at(-1) || undefined,
		cost: costOf(charges),
		price: typeof price === 'string' ? undefined : price.round(decimalsOf(currency)),
		problem: typeof price === 'string' ? price : undefined,
		rules: words,
		services: services.map(([name, own]) => [name, priceAll(own, rules).price]),
	};
}

/** The lines of one bill: by kind, then by product and day. */
export function billLinesOf(
	charges: Charge[],
	rules: OwnRules,
	{ byService }: { byService: boolean },
): BillLine[] {
	const lines = [...groupBy(charges, lineKeyOf)].map(([key, own]) => {
		const line = lineOf(own, rules, byService);
		return {
			line,
			place: [
				KINDS.indexOf(line.kind),
				line.name,
				line.item,
				line.from,
				Number(line.nature !== 'cycle'),
				key,
			].join('\n'),
		};
	});
	return lines.sort((one, other) => byText(one.place, other.place)).map(({ line }) => line);
}

/** With the fewest decimals that give the price again. */
function unitPriceOf(price: number, quantity: number, decimals: number): number {
	const exact = Fraction.of(price).over(quantity);
	for (let places = decimals; ; places++) {
		const unitPrice = exact.round(places);
		if (
			places >= MOST_UNIT_DECIMALS ||
			Fraction.of(unitPrice).times(quantity).round(decimals) === price
		)
			return unitPrice;
	}
}

export function billLineRow(line: BillLine, currency: string): Row {
	const {
		kind,
		sku,
		subscriptionId,
		from = null,
		to = null,
		cost,
		price = null,
		rules,
		problem,
	} = line;
	const [quantity, decimals] = [line.seats || 1, decimalsOf(currency)];
	return {
		description: describeLine(line),
		kind,
		sku: sku || null,
		subscriptionId: subscriptionId || null,
		from,
		to,
		quantity,
		unitPrice: price && unitPriceOf(price, quantity, decimals),
		cost,
		price,
		rule: rules.join('; ') || null,
		isBelowCost: price !== null && cost > 0 && price < Fraction.of(cost).round(decimals),
		problem: problem ? `It has no price, because ${problem}.` : null,
	};
}
