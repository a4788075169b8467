import { asRow, asText } from '../common/json';
import { asNumber } from '../input/numbers';
import type { Subscription, SubscriptionFacts } from './subscription';

export type AtTermEnd = 'renews' | 'renewsWithChanges' | 'ends' | 'extendedTerm' | 'mayExtend';

export type NextTerm = {
	offerId: string | null;
	termDuration: string | null;
	billingCycle: string | null;
	quantity: number | null;
	startsAt: string | null;
};

/** The one answer to what happens when the term ends. Null where there is no term, or it is not known. */
export function outcomeAtTermEnd(subscription: SubscriptionFacts): AtTermEnd | null {
	const { status, termEndsAt, autoRenew, family, schedule } = subscription;
	if (!termEndsAt || !['active', 'pending', 'suspended'].includes(status)) return null;
	if (status === 'suspended') return 'ends';

	const renewal = schedule.changesAtRenewal ? 'renewsWithChanges' : 'renews';
	if (schedule.termEndAction) {
		const outcomes = {
			cancel: 'ends',
			extend: 'extendedTerm',
			renew: renewal,
			transition: 'renewsWithChanges',
			unknown: null,
		} as const;
		return outcomes[schedule.termEndAction];
	}
	if (autoRenew === undefined) return null;
	if (autoRenew) return renewal;
	// Since May 2026, auto-renew off alone can lead into a paid extended term.
	return family === 'license' ? 'mayExtend' : 'ends';
}

/** What it renews as, with any scheduled change. A trial becomes a paid year unless it is told otherwise. */
export function nextTermOf(subscription: Subscription): NextTerm {
	const { isTrial, family, offerId = null, renewalTermDuration, termEndsAt } = subscription;
	const { product, quantity } = subscription.schedule.nextTerm ?? {};
	const { productId, skuId, termDuration, billingCycle } = asRow(product);
	const ids = [productId, skuId].map(asText);
	const sameTerm = isTrial || family === 'legacy' ? 'P1Y' : subscription.termDuration;
	return {
		offerId: ids.every(Boolean) ? ids.join(':') : isTrial ? null : offerId,
		termDuration: asText(termDuration) ?? renewalTermDuration ?? sameTerm ?? null,
		billingCycle: asText(billingCycle) ?? subscription.billingCycle ?? null,
		quantity: asNumber(quantity ?? subscription.quantity) ?? null,
		startsAt: termEndsAt?.plus({ seconds: 1 }).toISO() ?? null,
	};
}

/** How likely the term's end is to bring a cost that nobody has asked for, from 0 to 3. */
export function termEndRiskOf({ atTermEnd, isTrial }: Subscription): number {
	if (atTermEnd === 'extendedTerm') return 3;
	if (atTermEnd === 'mayExtend') return 2;
	return isTrial && atTermEnd !== 'ends' ? 1 : 0;
}
