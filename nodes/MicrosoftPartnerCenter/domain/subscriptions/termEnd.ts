import { asRow, asText } from '../../plumbing/common/json';
import { asNumber } from '../../plumbing/input/numbers';
import type { AtTermEnd, Subscription, SubscriptionFacts } from './facts';

export type NextTerm = {
	offerId: string | null;
	termDuration: string | null;
	billingCycle: string | null;
	quantity: number | null;
	startsAt: string | null;
};

/** The one answer to what happens when the term ends. Null where there is no term, or it is not known. */
export function outcomeAtTermEnd(subscription: SubscriptionFacts): AtTermEnd | null {
	const { status, termEndsAt, autoRenew, canExtend, schedule } = subscription;
	if (!termEndsAt || !['active', 'pending', 'suspended'].includes(status)) return null;
	const action = schedule.termEndAction;
	if (status === 'suspended' || action === 'cancel') return 'ends';
	if (action === 'extend') return 'extendedTerm';
	if (action === 'unknown') return null;
	// It goes on whatever its auto-renew flag says, until it is canceled or converted.
	if (subscription.isInExtendedTerm)
		return action === 'transition' || schedule.changesProduct
			? 'renewsWithChanges'
			: 'extendedTerm';
	// An action to renew does nothing while auto-renew is off, and that alone can lead into an extended term.
	if (autoRenew === false) return canExtend ? 'mayExtend' : 'ends';
	if (!autoRenew && !action) return null;
	return schedule.changesAtRenewal || action === 'transition' ? 'renewsWithChanges' : 'renews';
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
export function termEndRiskOf({ atTermEnd, isTrial, isInExtendedTerm }: Subscription): number {
	if (isInExtendedTerm || atTermEnd === 'extendedTerm') return 3;
	if (atTermEnd === 'mayExtend') return 2;
	return isTrial && atTermEnd !== 'ends' ? 1 : 0;
}
