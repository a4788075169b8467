import { daysBetween } from '../../../plumbing/common/days';
import { detached, lettersOf } from '../../../plumbing/common/text';
import { asNumber } from '../../../plumbing/input/numbers';
import { padSkuId } from '../../../plumbing/input/offers';
import { DecimalSum } from '../decimalSum';
import { dayIn } from '../totals/dimensions';
import { idIn } from '../lines';
import type { Kind } from '../lines/kinds';
import { earnedCreditIn, kindOf, termIn } from '../lines/kinds';

/** What an invoice line charges for, whoever has it. */
export interface ProductFacts {
	kind: Kind;
	currency: string;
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
}

/** The rest of what a line says, apart from its owner and its amounts. */
export interface SubscriptionFacts {
	subscriptionId: string;
	subscriptionName: string;
	termMonths?: number;
	/** Missing for a sum, such as usage or a credit. */
	seats?: SeatFacts;
}

export interface SeatFacts {
	quantity: number;
	/** For one seat and one cycle. */
	unitPrice?: number;
	/** The same for the part of the cycle that is charged, less any promotion. */
	effectiveUnitPrice?: number;
	subtotal: number;
	/** In lower case. Blank for one payment. */
	frequency: string;
	pricingCurrency: string;
	subscriptionStart?: string;
	isTrial: boolean;
	hasDiscount: boolean;
}

/** Lines that say the same, added up. */
export interface Charge extends ProductFacts, SubscriptionFacts {
	cost: DecimalSum;
	/** How many purchases or changes its lines stand for. Lines with one `ReferenceId` are parts of one. */
	count: number;
}

export const PRODUCT_COLUMNS = [
	'ProductId',
	'SkuId',
	'SkuName',
	'ProductName',
	'PublisherName',
	'TermAndBillingCycle',
	'Currency',
	'ChargeType',
	'PriceAdjustmentDescription',
	'ChargeEndDate',
	'ChargeStartDate',
] as const;
export const SUBSCRIPTION_COLUMNS = [
	'SubscriptionId',
	'SubscriptionDescription',
	'MeterDescription',
	'UnitType',
	'BillableQuantity',
	'Quantity',
	'UnitPrice',
	'EffectiveUnitPrice',
	'Subtotal',
	'BillingFrequency',
	'PricingCurrency',
	'SubscriptionStartDate',
	'SubscriptionEndDate',
	'ProductQualifiers',
	'PromotionId',
] as const;
type Column = (typeof PRODUCT_COLUMNS | typeof SUBSCRIPTION_COLUMNS)[number];
export type Cells = (column: Column) => string;

const SOLD_BY_SEAT: Kind[] = ['license', 'software', 'marketplace'];

function kindOfLine(cell: Cells): Kind {
	return kindOf({
		chargeType: lettersOf(cell('ChargeType')),
		publisher: cell('PublisherName'),
		term: cell('TermAndBillingCycle'),
		productId: cell('ProductId').toUpperCase(),
		hasEnd: dayIn(cell('ChargeEndDate')) !== undefined,
	});
}

function skuOfLine(cell: Cells): string {
	return cell('ProductId') && `${cell('ProductId').toUpperCase()}:${padSkuId(cell('SkuId'))}`;
}

/** A term that is aligned to another's end is shorter, and then only the prose tells it. */
function termOf(cell: Cells): number | undefined {
	const [start, end] = [dayIn(cell('SubscriptionStartDate')), dayIn(cell('SubscriptionEndDate'))];
	const days = start && end ? daysBetween(start, end) + 1 : 0;
	return (
		termIn(cell('TermAndBillingCycle')) ??
		[1, 12, 36].find((months) => Math.abs(days - months * 30.44) < 3)
	);
}

/** A subscription can have metered use beside its seats, such as minutes of calls, under the same SKU. */
function seatsOf(cell: Cells): SeatFacts | undefined {
	const quantity = asNumber(cell('BillableQuantity') || cell('Quantity')) ?? NaN;
	if (
		!Number.isInteger(quantity) ||
		cell('MeterDescription') ||
		!/^$|licen|seat|user/i.test(cell('UnitType'))
	)
		return undefined;
	return {
		quantity,
		unitPrice: asNumber(cell('UnitPrice')),
		effectiveUnitPrice: asNumber(cell('EffectiveUnitPrice')),
		subtotal: Number(cell('Subtotal')),
		frequency: lettersOf(cell('BillingFrequency')),
		pricingCurrency: (cell('PricingCurrency') || cell('Currency')).toUpperCase(),
		subscriptionStart: dayIn(cell('SubscriptionStartDate')),
		isTrial: /\btrial\b/i.test(cell('ProductQualifiers')),
		hasDiscount: /\w/.test(cell('PromotionId') + cell('PriceAdjustmentDescription')),
	};
}

export function parseProduct(cell: Cells): ProductFacts {
	return {
		kind: kindOfLine(cell),
		currency: cell('Currency').toUpperCase(),
		chargeType: lettersOf(cell('ChargeType')),
		sku: skuOfLine(cell),
		name: cell('SkuName') || cell('ProductName'),
		product: cell('ProductName'),
		from: dayIn(cell('ChargeStartDate')),
		to: dayIn(cell('ChargeEndDate')),
		earnedCredit: earnedCreditIn(cell('PriceAdjustmentDescription')),
	};
}

export function parseSubscription(cell: Cells, kind: Kind): SubscriptionFacts {
	return {
		subscriptionId: idIn(cell('SubscriptionId')).toLowerCase(),
		subscriptionName: cell('SubscriptionDescription'),
		termMonths: kind === 'azure' ? undefined : termOf(cell),
		seats: SOLD_BY_SEAT.includes(kind) ? seatsOf(cell) : undefined,
	};
}

/** Field by field, because spreading two objects into one is slow. */
export function newCharge(of: ProductFacts, own: SubscriptionFacts): Charge {
	return {
		kind: of.kind,
		currency: of.currency,
		chargeType: of.chargeType,
		sku: of.sku,
		name: of.name,
		product: of.product,
		from: of.from,
		to: of.to,
		earnedCredit: of.earnedCredit,
		subscriptionId: detached(own.subscriptionId),
		subscriptionName: detached(own.subscriptionName),
		termMonths: own.termMonths,
		seats: own.seats,
		cost: new DecimalSum(),
		count: 0,
	};
}
