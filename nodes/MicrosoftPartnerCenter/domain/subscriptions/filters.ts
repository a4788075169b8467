import type { DateTime } from 'luxon';

import { wordsOf } from '../../plumbing/common/text';
import { planQuantity, type QuantityRequest } from './quantityPlan';
import { monthsOf } from './schedule';
import type { Subscription } from './facts';
import { renews } from './subscription';
import { nextTermOf } from './termEnd';

export interface SubscriptionFilters {
	statuses?: string[];
	termMonths?: number[];
	termEndsWithinDays?: number;
	productName?: string;
	onlyPaid?: boolean;
	onlyLongTerms?: boolean;
	canAddSeats?: boolean;
}

const ONE_MORE_SEAT: QuantityRequest = {
	change: 'add',
	quantity: 1,
	when: 'now',
	maxIncrease: 1,
	maxDecrease: 0,
	discardScheduledChanges: false,
};

function hasTerm({ termMonths, termEndsAt, family }: Subscription, wanted: number[]): boolean {
	if (termMonths !== undefined) return wanted.includes(termMonths);
	if (!termEndsAt) return false;
	// A legacy term is a year, and is not stated.
	return family !== 'legacy' || wanted.includes(12);
}

function hasLongTerm(subscription: Subscription): boolean {
	if (subscription.hasEnded) return false;
	// It is what a long term becomes when nobody decides.
	if (subscription.isInExtendedTerm) return true;
	if (!subscription.termEndsAt) return subscription.hasUnreadableEnd;
	const next = renews(subscription) ? [nextTermOf(subscription)] : [];
	return [subscription, ...next].some(({ termDuration }) => monthsOf(termDuration) !== 1);
}

function isOfProduct({ offerName = '' }: Subscription, productName: string): boolean {
	return wordsOf(offerName).join(' ') === wordsOf(productName).join(' ');
}

/** Terms end with a UTC day, so whole UTC days are counted. */
function endsWithin(subscription: Subscription, days: number, now: DateTime): boolean {
	const end = subscription.termEndsAt;
	if (!end) return subscription.hasUnreadableEnd;
	const today = now.toUTC();
	return end >= today.startOf('day') && end <= today.plus({ days }).endOf('day');
}

/** A subscription whose term cannot be read passes: it may be one that was asked for. */
export function passesFilters(
	subscription: Subscription,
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
		canAddSeats,
	} = filters;
	return (
		(!statuses || statuses.includes(subscription.status)) &&
		(!termMonths || hasTerm(subscription, termMonths)) &&
		(productName === undefined || isOfProduct(subscription, productName)) &&
		(!onlyPaid || !subscription.isTrial) &&
		(!onlyLongTerms || hasLongTerm(subscription)) &&
		(!canAddSeats || planQuantity(subscription, ONE_MORE_SEAT, now.toMillis()).ok) &&
		(days === undefined || endsWithin(subscription, days, now))
	);
}
