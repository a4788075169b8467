import { daysBetween } from '../../../plumbing/common/days';
import { asRow, parseJson } from '../../../plumbing/common/json';
import type { Money } from '../../../plumbing/common/money';
import { lettersOf } from '../../../plumbing/common/text';
import { padSkuId } from '../../../plumbing/input/offers';
import { monthsOfCycle } from '../../subscriptions/schedule';
import {
	chargeTypeOf,
	earnedCreditIn,
	isCredit,
	productKindOf,
	termIn,
	type Kind,
} from '../lines/kinds';
import type { Line } from '../lines/line';

/** What an invoice line charges for, whoever has it. */
export interface ChargeFacts {
	/** That of the product, also for a credit. */
	kind: Kind;
	credit?: { reason: string };
	/** In lower case, without spaces. */
	chargeType: string;
	sku: string;
	/** The SKU's name. For Azure, that is of the meter's SKU. */
	name: string;
	/** The product's name, which for Azure is the service. */
	product: string;
	from?: string;
	to?: string;
	/** In per cent. Null when it cannot be read. */
	earnedCredit: number | null;
	subscriptionId: string;
	subscriptionName: string;
	resellerId: string;
	/** Missing for Azure's usage. */
	term?: Term;
	/** Missing for a sum, such as usage or a credit. */
	seats?: SeatFacts;
}

export type BillingPlan = 'monthly' | 'annual' | 'once';

/** What is not known is missing. */
export interface Term {
	months?: number;
	start?: string;
	end?: string;
	plan?: BillingPlan;
	/** How many months one charge is for. */
	cycleMonths?: number;
}

export interface SeatFacts {
	quantity: number;
	/** For one seat and one cycle. In mid-term it can be a new list price, which is not charged. */
	unitPrice?: Money;
	/** What is charged for one seat: for a part of the cycle, and less any promotion. */
	effectiveUnitPrice?: Money;
	subtotal: Money;
	pricingCurrency: string;
	isTrial: boolean;
	hasDiscount: boolean;
}

/** Lines that say the same, added up. */
export interface Charge extends ChargeFacts {
	currency: string;
	cost: Money;
	/** How many purchases or changes its lines stand for. Lines with one `ReferenceId` are parts of one. */
	count: number;
}

export const SOLD_BY_SEAT: Kind[] = ['license', 'software', 'marketplace'];
const PLANS = new Map<string, BillingPlan>([
	['monthly', 'monthly'],
	['annual', 'annual'],
	...['triennial', '', 'onetime', 'none'].map((word) => [word, 'once'] as const),
]);

function termOf(line: Line): Term {
	const [start, end] = [line.day('SubscriptionStartDate'), line.day('SubscriptionEndDate')];
	// A term that is aligned to another's end is shorter, and then only the prose tells it.
	const months =
		termIn(line.text('TermAndBillingCycle')) ??
		[1, 12, 36].find(
			(one) => start && end && Math.abs(daysBetween(start, end) + 1 - one * 30.44) < 3,
		);
	const frequency = lettersOf(line.text('BillingFrequency'));
	// A blank cell means one payment, and a missing column means nothing.
	const plan = line.nameOf('BillingFrequency') ? PLANS.get(frequency) : undefined;
	return { months, start, end, plan, cycleMonths: plan && (monthsOfCycle(frequency) ?? months) };
}

/** A subscription can have metered use beside its seats, such as minutes of calls, under the same SKU. */
function seatsOf(line: Line, kind: Kind): SeatFacts | undefined {
	const quantity = (line.figure('BillableQuantity') ?? line.figure('Quantity'))?.toNumber();
	if (
		quantity === undefined ||
		!Number.isInteger(quantity) ||
		line.text('MeterDescription') ||
		!/^$|licen|seat|user/i.test(line.text('UnitType'))
	)
		return undefined;
	const unitPrice = line.figure('UnitPrice');
	return {
		quantity,
		unitPrice,
		effectiveUnitPrice: line.figure('EffectiveUnitPrice'),
		subtotal: line.amount('Subtotal'),
		pricingCurrency: (line.text('PricingCurrency') || line.text('Currency')).toUpperCase(),
		// The marketplace's trials have no qualifier.
		isTrial:
			/\btrial\b/i.test(line.text('ProductQualifiers')) ||
			(kind === 'marketplace' && unitPrice?.sign === 0),
		hasDiscount:
			/\w/.test(line.text('PromotionId')) || line.text('PriceAdjustmentDescription').includes('%'),
	};
}

/** A `ReferenceId` is a text, or JSON with an id. */
export function referenceOf(line: Line): string {
	const text = line.text('ReferenceId');
	const { id } = asRow(text.startsWith('{') && parseJson(text));
	return typeof id === 'string' ? id : text;
}

export function chargeFactsOf(line: Line): ChargeFacts {
	const [kind, productId] = [productKindOf(line), line.text('ProductId').toUpperCase()];
	const credit = isCredit(line) ? { reason: line.text('CreditReasonCode') } : undefined;
	const facts = {
		kind,
		credit,
		chargeType: chargeTypeOf(line),
		sku: productId && `${productId}:${padSkuId(line.text('SkuId'))}`,
		name: line.text('SkuName') || line.text('ProductName'),
		product: line.text('ProductName'),
		from: line.day('ChargeStartDate'),
		to: line.day('ChargeEndDate'),
		earnedCredit: earnedCreditIn(line.text('PriceAdjustmentDescription')),
		subscriptionId: line.id('SubscriptionId').toLowerCase(),
		subscriptionName: line.text('SubscriptionDescription'),
		resellerId: line.id('Tier2MpnId'),
	};
	if (kind === 'azure') return facts;
	// A distributor's file may not show the kind.
	const maySellSeats = SOLD_BY_SEAT.includes(kind) || (kind === 'other' && !productId);
	const seats = !credit && maySellSeats ? seatsOf(line, kind) : undefined;
	return { ...facts, term: termOf(line), seats };
}

/** One for each product of a subscription, and for each Azure plan. */
export function itemOf({ kind, subscriptionId, sku, name }: ChargeFacts): string {
	return JSON.stringify(
		kind === 'azure' ? [kind, subscriptionId] : [kind, subscriptionId, sku || name],
	);
}
