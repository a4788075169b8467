import type { DateTime } from 'luxon';

import { asRow, asRows, asText, type Row } from '../../plumbing/common/json';
import { lettersOf } from '../../plumbing/common/text';
import { parseTimestamp } from '../../plumbing/input/dates';
import { asNumber } from '../../plumbing/input/numbers';
import { parseOffer } from '../../plumbing/input/offers';
import type { Family, Subscription, SubscriptionFacts } from './facts';
import { monthsOf, readSchedule } from './schedule';
import { outcomeAtTermEnd } from './termEnd';

/** A subscription without a term has the year 0001, or one far in the future. */
const REAL_YEARS = { from: 2000, to: 2200 };

export const EXTENDED_TERM_NAME = /[\p{Pd}−]\s*Extended\s+Service\s+Term\s*$/iu;
/** A term that began earlier ends with a grace period instead. */
const EXTENDED_TERMS_SINCE = '2025-04-01';

/** Only a new-commerce offer is named as product:sku:availability. */
export function familyOf({ offerId, productType }: Row): Family {
	const [id, type] = [asText(offerId), lettersOf(asRow(productType).id ?? productType)];
	if (type ? type === 'onlineservicesnce' : /^CFQ7\w+:/i.test(id ?? '')) return 'license';
	if (type ? type.startsWith('software') : /^DG7GMGF0\w+:/i.test(id ?? '')) return 'software';
	return !productType && id?.includes(':') === false ? 'legacy' : 'other';
}

function termEndOf({ commitmentEndDate, commitmentEndDateTime }: Row): DateTime | undefined {
	const ends = [
		parseTimestamp(commitmentEndDateTime),
		parseTimestamp(commitmentEndDate)?.endOf('day').startOf('second'),
	];
	return ends.find((end) => end && end.year >= REAL_YEARS.from && end.year <= REAL_YEARS.to);
}

/** A term that is aligned to another's end is shorter than its duration, so the later start counts. */
function beganBeforeExtendedTerms(row: Row): boolean {
	const [end, months] = [termEndOf(row), monthsOf(row.termDuration)];
	if (!end || !months) return false;
	return [end.plus({ days: 1 }).minus({ months }), parseTimestamp(row.effectiveStartDate)].every(
		(start) => (start?.toISODate() ?? '') < EXTENDED_TERMS_SINCE,
	);
}

function refundableIn({ totalQuantity, details }: Row): SubscriptionFacts['refundable'] {
	return {
		total: asNumber(totalQuantity) ?? 0,
		batches: asRows(details).map(({ quantity, allowedUntilDateTime }) => ({
			quantity: asNumber(quantity) ?? 0,
			until: parseTimestamp(allowedUntilDateTime)?.toMillis(),
		})),
	};
}

export function parseSubscription(row: Row): Subscription {
	const status = lettersOf(row.status);
	const hasEnded = ['expired', 'disabled', 'deleted'].includes(status);
	const [family, isTrial] = [familyOf(row), row.isTrial === true];
	const offer = parseOffer(row.offerId);
	const facts: SubscriptionFacts = {
		offer: offer.ok ? offer.value : undefined,
		row,
		offerId: asText(row.offerId),
		offerName: asText(row.offerName),
		family,
		status,
		hasEnded,
		isTrial,
		isInExtendedTerm: !hasEnded && EXTENDED_TERM_NAME.test(asText(row.offerName) ?? ''),
		canExtend: family === 'license' && !isTrial && !beganBeforeExtendedTerms(row),
		isBilledByUsage: lettersOf(row.billingType) === 'usage',
		quantity: asNumber(row.quantity),
		refundable: refundableIn(asRow(row.refundableQuantity)),
		billingCycle: asText(row.billingCycle),
		termDuration: asText(row.termDuration),
		termMonths: monthsOf(row.termDuration),
		renewalTermDuration: asText(row.renewalTermDuration),
		termEndsAt: termEndOf(row),
		hasUnreadableEnd: Boolean(row.commitmentEndDate) && !parseTimestamp(row.commitmentEndDate),
		autoRenew: typeof row.autoRenewEnabled === 'boolean' ? row.autoRenewEnabled : undefined,
		schedule: readSchedule(row),
		etag: asText(asRow(row.attributes).etag)?.replace(/^"|"$/g, ''),
	};
	return { ...facts, atTermEnd: outcomeAtTermEnd(facts) };
}

export function renews({ atTermEnd }: Subscription): boolean {
	return atTermEnd === 'renews' || atTermEnd === 'renewsWithChanges';
}
