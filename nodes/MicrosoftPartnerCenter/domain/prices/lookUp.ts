import { Problem } from '../../plumbing/common/problem';
import { lettersOf } from '../../plumbing/common/text';
import { offerIdOf, type Offer } from '../../plumbing/input/offers';
import { monthsOf } from '../subscriptions/schedule';
import type { Price } from './priceRows';

/** Perpetual software has the term OneTime, and no billing plan. */
export const PERPETUAL = 0;
/** A row without an end has one in the year 9999. */
const NO_REAL_END = '2200';

export function termMonthsOf(termDuration: unknown): number | undefined {
	return lettersOf(termDuration) === 'onetime' ? PERPETUAL : monthsOf(termDuration);
}

export interface Wanted {
	offer: Offer;
	termMonths: number;
	billingCycle: string;
	currency?: string;
}

export type ListedPrice = Price & {
	unitPrice: number;
	unitPriceToday: number | null;
	priceChanges: boolean;
};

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
				this.months.set(price.termDuration, termMonthsOf(price.termDuration));
		}
	}

	of(offer: Offer): Price[] {
		return this.byOffer.get(offerIdOf(offer)) ?? [];
	}

	matching({ offer, termMonths, billingCycle, currency }: Wanted): Price[] {
		return this.of(offer).filter(
			(price) =>
				this.months.get(price.termDuration) === termMonths &&
				(termMonths === PERPETUAL || lettersOf(price.billingCycle) === lettersOf(billingCycle)) &&
				price.currency === (currency ?? price.currency),
		);
	}
}

function distinct(texts: string[]): string {
	return [...new Set(texts)].join(', ');
}

function realEndOf({ effectiveUntil }: Price): string | undefined {
	return effectiveUntil !== null && effectiveUntil < NO_REAL_END ? effectiveUntil : undefined;
}

function hasEnded(price: Price, time: string): boolean {
	return (realEndOf(price) ?? NO_REAL_END) <= time;
}

/** Where date ranges overlap the latest holds, but an older row with a real end holds until that instant. */
function holdingAt(prices: Price[], time: string): Price | undefined {
	const holding = prices
		.filter((price) => (price.effectiveFrom ?? time) <= time && !hasEnded(price, time))
		.sort((one, other) => (one.effectiveFrom ?? '').localeCompare(other.effectiveFrom ?? ''));
	const price = holding.find(realEndOf) ?? holding[holding.length - 1];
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
		`The product ${offerIdOf(offer)} (${listed[0].skuTitle}) has no price${currency ? ` in ${currency}` : ''} on ${day} ${termMonths === PERPETUAL ? 'as perpetual' : `for ${termMonths} months with ${billingCycle} billing`}`,
		`The list has: ${distinct(listed.map((one) => `${one.termDuration} ${one.billingCycle ?? 'once'} ${one.currency}`))}.`,
	);
}

/** In the future list, a real end with no row after it withdraws the product. */
function requireNotWithdrawn(future: Price[], time: string): void {
	if (future.length === 0 || !future.every((price) => hasEnded(price, time))) return;
	const [end] = future
		.flatMap((price) => realEndOf(price) ?? [])
		.sort()
		.reverse();
	throw new Problem(
		`Microsoft withdraws the product ${offerIdOf(future[0])} (${future[0].skuTitle}) on ${end.slice(0, 10)}, so it has no price after that`,
		"Choose another product, or look in the 'View' of products at end of sale.",
	);
}

/** The price at `time`, as far as it is announced, and otherwise today's. Times are ISO texts in UTC. */
export function priceOn(
	wanted: Wanted,
	lists: { current: PriceIndex; future?: PriceIndex },
	{ time, now }: { time: string; now: string },
): ListedPrice {
	const [current, future] = [lists.current.matching(wanted), lists.future?.matching(wanted) ?? []];
	const currencies = [...current, ...future].map(({ currency }) => currency);
	if (new Set(currencies).size > 1) {
		throw new Problem(
			`The product ${offerIdOf(wanted.offer)} is listed in several currencies: ${distinct(currencies)}`,
			"Put the one that you are billed in into the option 'Currency'.",
		);
	}
	requireNotWithdrawn(future, time);
	const todays = holdingAt(current, now);
	const unchanged = current.filter(
		(one) => !future.some(({ effectiveFrom }) => effectiveFrom === one.effectiveFrom),
	);
	const price = holdingAt([...unchanged, ...future], time) ?? (time > now ? todays : undefined);
	if (!price || price.unitPrice === null) throw notListed(wanted, lists.current, time.slice(0, 10));
	const unitPriceToday = todays?.unitPrice ?? null;
	return {
		...price,
		unitPrice: price.unitPrice,
		unitPriceToday,
		priceChanges: unitPriceToday !== null && unitPriceToday !== price.unitPrice,
	};
}
