import { Problem } from '../common/problem';
import { lettersOf } from '../common/text';
import { offerIdOf, type Offer } from '../input/offers';
import { monthsOf } from '../subscriptions/schedule';
import type { Price } from './priceRows';

export interface Wanted {
	offer: Offer;
	termMonths: number;
	billingCycle: string;
	currency?: string;
}

/** One list's prices, by product and SKU. */
export class PriceIndex {
	private readonly byOffer = new Map<string, Price[]>();
	private readonly months = new Map<string | null, number | undefined>();

	constructor(prices: Price[]) {
		for (const price of prices) {
			const offerId = offerIdOf(price);
			const ofOffer = this.byOffer.get(offerId) ?? [];
			this.byOffer.set(offerId, ofOffer);
			ofOffer.push(price);
			if (!this.months.has(price.termDuration))
				this.months.set(price.termDuration, monthsOf(price.termDuration));
		}
	}

	of(offer: Offer): Price[] {
		return this.byOffer.get(offerIdOf(offer)) ?? [];
	}

	matching({ offer, termMonths, billingCycle, currency }: Wanted): Price[] {
		return this.of(offer).filter(
			(price) =>
				this.months.get(price.termDuration) === termMonths &&
				lettersOf(price.billingCycle) === lettersOf(billingCycle) &&
				price.currency === (currency ?? price.currency),
		);
	}
}

function distinct(texts: string[]): string {
	return [...new Set(texts)].join(', ');
}

/** Where date ranges overlap, the older row holds. A last day counts whole. */
function holdingOn(prices: Price[], day: string): Price | undefined {
	const holding = prices
		.filter(
			({ effectiveFrom, effectiveUntil }) =>
				(effectiveFrom ?? day).slice(0, 10) <= day && day <= (effectiveUntil ?? day).slice(0, 10),
		)
		.sort((one, other) => (one.effectiveFrom ?? '').localeCompare(other.effectiveFrom ?? ''));
	const [price] = holding;
	const rivals = holding.filter(({ effectiveFrom }) => effectiveFrom === price.effectiveFrom);
	if (rivals.every(({ unitPrice }) => unitPrice === price.unitPrice)) return price;
	throw new Problem(
		`The list has several prices for ${offerIdOf(price)} with that term and billing cycle`,
		'See them with Price > Get Many.',
	);
}

function notListed(wanted: Wanted, current: PriceIndex, day: string): Problem {
	const { offer, termMonths, billingCycle, currency } = wanted;
	const listed = current.of(offer);
	if (listed.length === 0) {
		return new Problem(
			`The product ${offerIdOf(offer)} is not in the price list`,
			"Check 'Market'. Software, and products that are no longer sold, are in other lists: see the option 'View'.",
		);
	}
	return new Problem(
		`The product ${offerIdOf(offer)} (${listed[0].skuTitle}) has no price${currency ? ` in ${currency}` : ''} on ${day} for ${termMonths} months with ${billingCycle} billing`,
		`The list has: ${distinct(listed.map((one) => `${one.termDuration} ${one.billingCycle} ${one.currency}`))}.`,
	);
}

/** The price on `day`: from the future list where that has one for then, and otherwise today's. */
export function priceOn(
	wanted: Wanted,
	lists: { current: PriceIndex; future?: PriceIndex },
	{ day, today }: { day: string; today: string },
): Price & { unitPriceToday: number | null; priceChanges: boolean } {
	const [current, future] = [lists.current.matching(wanted), lists.future?.matching(wanted) ?? []];
	const currencies = [...current, ...future].map(({ currency }) => currency);
	if (new Set(currencies).size > 1) {
		throw new Problem(
			`The product ${offerIdOf(wanted.offer)} is listed in several currencies: ${distinct(currencies)}`,
			"Put the one that you are billed in into the option 'Currency'.",
		);
	}
	const todays = holdingOn(current, today);
	const price =
		holdingOn(future, day) ?? holdingOn(current, day) ?? (day > today ? todays : undefined);
	if (!price || price.unitPrice === null) throw notListed(wanted, lists.current, day);
	const unitPriceToday = todays?.unitPrice ?? null;
	return {
		...price,
		unitPriceToday,
		priceChanges: unitPriceToday !== null && unitPriceToday !== price.unitPrice,
	};
}
