import type { DateTime } from 'luxon';

import type { Row } from '../common/json';
import { lettersOf } from '../common/text';
import { parseTimestamp } from '../input/dates';
import { monthsOf } from './schedule';
import { isLegacy, termEndsAt } from './termEnd';

export interface SubscriptionFilters {
	statuses?: string[];
	termMonths?: number[];
	termEndsWithinDays?: number;
}

function hasTerm(subscription: Row, termMonths: number[]): boolean {
	const months = monthsOf(subscription.termDuration);
	if (months !== undefined) return termMonths.includes(months);
	if (!termEndsAt(subscription)) return false;
	// A legacy term is a year, and is not stated.
	return !isLegacy(subscription) || termMonths.includes(12);
}

/** Terms end with a UTC day, so whole UTC days are counted. */
function endsWithin(subscription: Row, days: number, now: DateTime): boolean {
	const end = termEndsAt(subscription);
	const { commitmentEndDate } = subscription;
	if (!end) return Boolean(commitmentEndDate) && !parseTimestamp(commitmentEndDate);
	const today = now.toUTC();
	return end >= today.startOf('day') && end <= today.plus({ days }).endOf('day');
}

/** A subscription whose term cannot be read passes: it may be one that was asked for. */
export function passesFilters(
	subscription: Row,
	filters: SubscriptionFilters,
	now: DateTime,
): boolean {
	const { statuses, termMonths, termEndsWithinDays: days } = filters;
	return (
		(!statuses || statuses.includes(lettersOf(subscription.status))) &&
		(!termMonths || hasTerm(subscription, termMonths)) &&
		(days === undefined || endsWithin(subscription, days, now))
	);
}
