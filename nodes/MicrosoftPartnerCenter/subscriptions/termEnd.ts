import type { DateTime } from 'luxon';

import { asRow, asText, type Row } from '../common/json';
import { lettersOf } from '../common/text';
import { parseTimestamp } from '../input/dates';
import { readSchedule } from './schedule';

export type AtTermEnd = 'renews' | 'renewsWithChanges' | 'ends' | 'extendedTerm' | 'mayExtend';

/** A subscription without a term has the year 0001, or one far in the future. */
const REAL_YEARS = { from: 2000, to: 2200 };

export function termEndsAt(subscription: Row): DateTime | undefined {
	const ends = [
		parseTimestamp(subscription.commitmentEndDateTime),
		parseTimestamp(subscription.commitmentEndDate)?.endOf('day').startOf('second'),
	];
	return ends.find((end) => end && end.year >= REAL_YEARS.from && end.year <= REAL_YEARS.to);
}

/** Only a new-commerce offer is named as product:sku:availability. */
export function isLegacy({ offerId, productType }: Row): boolean {
	return !productType && asText(offerId)?.includes(':') === false;
}

export function isNewCommerceLicense({ offerId, productType }: Row): boolean {
	const type = lettersOf(asRow(productType).id ?? productType);
	return type ? type === 'onlineservicesnce' : /^CFQ7\w+:/i.test(asText(offerId) ?? '');
}

export function isSoftware({ offerId, productType }: Row): boolean {
	const type = lettersOf(asRow(productType).id ?? productType);
	return type ? type.startsWith('software') : /^DG7GMGF0\w+:/i.test(asText(offerId) ?? '');
}

export function hasEnded({ status }: Row): boolean {
	return ['expired', 'disabled', 'deleted'].includes(lettersOf(status));
}

export function atTermEnd(subscription: Row): AtTermEnd | null {
	const status = lettersOf(subscription.status);
	if (!termEndsAt(subscription) || !['active', 'pending', 'suspended'].includes(status))
		return null;
	if (status === 'suspended') return 'ends';

	const { changesAtRenewal, termEndAction } = readSchedule(subscription);
	const renewal = changesAtRenewal ? 'renewsWithChanges' : 'renews';
	if (termEndAction !== undefined) {
		const outcomes = new Map<string, AtTermEnd>([
			['cancel', 'ends'],
			['renewtoextendedserviceterm', 'extendedTerm'],
			['renewtonewterm', renewal],
			['transition', 'renewsWithChanges'],
		]);
		return outcomes.get(termEndAction) ?? null;
	}
	if (typeof subscription.autoRenewEnabled !== 'boolean') return null;
	if (subscription.autoRenewEnabled) return renewal;
	// Since May 2026, auto-renew off alone can lead into a paid extended term.
	return isNewCommerceLicense(subscription) ? 'mayExtend' : 'ends';
}

/** What it renews as, with any scheduled change. A trial becomes a paid year unless it is told otherwise. */
export function nextTermOf(subscription: Row): Row {
	const { product, quantity } = readSchedule(subscription).nextTerm ?? {};
	const { productId, skuId, termDuration, billingCycle } = asRow(product);
	const isTrial = subscription.isTrial === true;
	const ids = [productId, skuId].map(asText);
	const sameTerm = isTrial || isLegacy(subscription) ? 'P1Y' : subscription.termDuration;
	return {
		offerId: ids.every(Boolean) ? ids.join(':') : isTrial ? null : (subscription.offerId ?? null),
		termDuration:
			asText(termDuration) ?? asText(subscription.renewalTermDuration) ?? sameTerm ?? null,
		billingCycle: asText(billingCycle) ?? subscription.billingCycle ?? null,
		quantity: quantity ?? subscription.quantity ?? null,
		startsAt: termEndsAt(subscription)?.plus({ seconds: 1 }).toISO() ?? null,
	};
}

/** How likely the term's end is to bring a cost that nobody has asked for, from 0 to 3. */
function riskOf(subscription: Row, outcome: AtTermEnd | null): number {
	if (outcome === 'extendedTerm') return 3;
	if (outcome === 'mayExtend') return 2;
	return subscription.isTrial === true && outcome !== 'ends' ? 1 : 0;
}

export function withTermEnd(subscription: Row): Row {
	const outcome = atTermEnd(subscription);
	return {
		...subscription,
		termEndsAt: termEndsAt(subscription)?.toISO() ?? null,
		atTermEnd: outcome,
		termEndRisk: riskOf(subscription, outcome),
		nextTerm: outcome?.startsWith('renews') ? nextTermOf(subscription) : null,
	};
}
