import type { Row } from '../../../plumbing/common/json';
import { decimalsOf, type Money } from '../../../plumbing/common/money';
import type { BillingPlan } from './charge';
import { describeLine, type Subject } from './descriptions';
import type { Priced } from './priced';

const MOST_UNIT_DECIMALS = 10;

export interface BillLine extends Subject {
	/** One for each product of a subscription, and for each Azure plan. */
	item: string;
	productName: string;
	customerName?: string | null;
	chargeType?: string;
	sku?: string;
	subscriptionId?: string;
	resellerId?: string;
	plan?: BillingPlan;
	hasDiscount?: boolean;
	cost: Money;
	priced: Priced;
	/** Rounded. */
	price?: Money;
	/** For Azure, the exact price of each service. */
	services?: Array<[name: string, price?: Money]>;
}

export function isBelowCost({ cost, price }: BillLine, currency: string): boolean {
	return price !== undefined && cost.sign > 0 && price.compare(cost.roundIn(currency)) < 0;
}

export function problemOf({ priced: { problem } }: BillLine): string | undefined {
	return problem && `It has no price, because ${problem}.`;
}

/** With the fewest decimals that give the price again. */
export function unitPriceOf({ price, seats }: BillLine, currency: string): Money | undefined {
	if (!price) return undefined;
	const quantity = seats || 1;
	const exact = price.over(quantity);
	for (let places = decimalsOf(currency); ; places++) {
		const unitPrice = exact.round(places);
		const givesPrice = unitPrice.times(quantity).roundIn(currency).compare(price) === 0;
		if (givesPrice || places >= MOST_UNIT_DECIMALS) return unitPrice;
	}
}

export function billLineRow(line: BillLine, currency: string): Row {
	const { kind, sku, subscriptionId, from = null, to = null, cost, price, priced } = line;
	return {
		description: describeLine(line),
		kind,
		productName: line.productName,
		customerName: line.customerName ?? null,
		resellerId: line.resellerId || null,
		sku: sku || null,
		subscriptionId: subscriptionId || null,
		from,
		to,
		quantity: line.seats || 1,
		unitPrice: unitPriceOf(line, currency)?.toNumber() ?? null,
		cost: cost.toNumber(),
		price: price?.toNumber() ?? null,
		profit: price?.minus(cost).toNumber() ?? null,
		rule: priced.rules?.join('; ') || null,
		isBelowCost: isBelowCost(line, currency),
		problem: problemOf(line) ?? null,
	};
}
