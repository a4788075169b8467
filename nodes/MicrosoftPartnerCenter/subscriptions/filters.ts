import type { DateTime } from 'luxon';

import { asText, type Row } from '../common/json';
import { lettersOf, wordsOf } from '../common/text';
import { parseTimestamp } from '../input/dates';
import { monthsOf } from './schedule';
import { atTermEnd, hasEnded, isLegacy, nextTermOf, termEndsAt } from './termEnd';

export interface SubscriptionFilters {
	statuses?: string[];
	termMonths?: number[];
	termEndsWithinDays?: number;
	productName?: string;
	onlyPaid?: boolean;
	onlyLongTerms?: boolean;
}

function hasTerm(subscription: Row, termMonths: number[]): boolean {
	const months = monthsOf(subscription.termDuration);
	if (months !== undefined) return termMonths.includes(months);
	if (!termEndsAt(subscription)) return false;
	// A legacy term is a year, and is not stated.
	return !isLegacy(subscription) || termMonths.includes(12);
}

function hasUnreadableEnd({ commitmentEndDate }: Row): boolean {
	return Boolean(commitmentEndDate) && !parseTimestamp(commitmentEndDate);
}

function hasLongTerm(subscription: Row): boolean {
	if (hasEnded(subscription)) return false;
	if (!termEndsAt(subscription)) return hasUnreadableEnd(subscription);
	const next = atTermEnd(subscription)?.startsWith('renews') ? [nextTermOf(subscription)] : [];
	return [subscription, ...next].some(({ termDuration }) => monthsOf(termDuration) !== 1);
}

function isOfProduct({ offerName }: Row, productName: string): boolean {
	return wordsOf(asText(offerName) ?? '').join(' ') === wordsOf(productName).join(' ');
}

/** Terms end with a UTC day, so whole UTC days are counted. */
function endsWithin(subscription: Row, days: number, now: DateTime): boolean {
	const end = termEndsAt(subscription);
	if (!end) return hasUnreadableEnd(subscription);
	const today = now.toUTC();
	return end >= today.startOf('day') && end <= today.plus({ days }).endOf('day');
}

/** A subscription whose term cannot be read passes: it may be one that was asked for. */
export function passesFilters(
	subscription: Row,
	filters: SubscriptionFilters,
	now: DateTime,
): boolean {
	const {
		statuses,
		termMonths,
		termEndsWithinDays: days,
		productName,
		onlyPaid,
		onlyLongTerms,
	} = filters;
	return (
		(!statuses || statuses.includes(lettersOf(subscription.status))) &&
		(!termMonths || hasTerm(subscription, termMonths)) &&
		(productName === undefined || isOfProduct(subscription, productName)) &&
		(!onlyPaid || subscription.isTrial !== true) &&
		(!onlyLongTerms || hasLongTerm(subscription)) &&
		(days === undefined || endsWithin(subscription, days, now))
	);
}
