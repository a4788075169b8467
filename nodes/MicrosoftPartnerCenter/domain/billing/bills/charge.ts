import { daysBetween } from '../../../plumbing/common/days';
import { lettersOf } from '../../../plumbing/common/text';
import { asNumber } from '../../../plumbing/input/numbers';
import { padSkuId } from '../../../plumbing/input/offers';
import { DecimalSum } from '../decimalSum';
import { dayIn } from '../dimensions';
import { idIn } from '../lines';
import type { Kind } from './chargeKinds';
import { earnedCreditIn, kindOf, termIn } from './chargeKinds';

/** What an invoice line says, apart from its owner and its amounts. Lines that say the same are added up. */
export interface ChargeFacts {
	kind: Kind;
	currency: string;
	/** In lower case, without spaces. */
	chargeType: string;
	subscriptionId: string;
	sku: string;
	/** The SKU's name. For Azure, that is of the meter's SKU. */
	name: string;
	/** The product's name, which for Azure is the service. */
	product: string;
	subscriptionName: string;
	from?: string;
	to?: string;
	termMonths?: number;
	/** In per cent. Null when it cannot be read. */
	earnedCredit: number | null;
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

export interface Charge extends ChargeFacts {
	cost: DecimalSum;
	/** How many purchases or changes its lines stand for. Lines with one `ReferenceId` are parts of one. */
	count: number;
}

/** The columns that tell a line's kind, and then the others that are read. */
export const KIND_COLUMNS = [
	'ChargeType',
	'PublisherName',
	'TermAndBillingCycle',
	'ProductId',
	'ChargeEndDate',
] as const;
export const SUM_COLUMNS = [
	'Currency',
	'SubscriptionId',
	'SkuId',
	'SkuName',
	'ProductName',
	'SubscriptionDescription',
	'ChargeStartDate',
	'PriceAdjustmentDescription',
	'MeterDescription',
	'UnitType',
] as const;
export const SEAT_COLUMNS = [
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
export type Column = (typeof KIND_COLUMNS | typeof SUM_COLUMNS | typeof SEAT_COLUMNS)[number];
export type Cells = (column: Column) => string;

const SOLD_BY_SEAT: Kind[] = ['license', 'software', 'marketplace'];

export function kindOfLine(cell: Cells): Kind {
	return kindOf({
		chargeType: lettersOf(cell('ChargeType')),
		publisher: cell('PublisherName'),
		term: cell('TermAndBillingCycle'),
		productId: cell('ProductId').toUpperCase(),
		hasEnd: dayIn(cell('ChargeEndDate')) !== undefined,
	});
}

export function skuOfLine(cell: Cells): string {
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

export function parseCharge(cell: Cells): ChargeFacts {
	const kind = kindOfLine(cell);
	return {
		kind,
		currency: cell('Currency').toUpperCase(),
		chargeType: lettersOf(cell('ChargeType')),
		subscriptionId: idIn(cell('SubscriptionId')).toLowerCase(),
		sku: skuOfLine(cell),
		name: cell('SkuName') || cell('ProductName'),
		product: cell('ProductName'),
		subscriptionName: cell('SubscriptionDescription'),
		from: dayIn(cell('ChargeStartDate')),
		to: dayIn(cell('ChargeEndDate')),
		termMonths: kind === 'azure' ? undefined : termOf(cell),
		earnedCredit: earnedCreditIn(cell('PriceAdjustmentDescription')),
		seats: SOLD_BY_SEAT.includes(kind) ? seatsOf(cell) : undefined,
	};
}
