import { failure, quote, success, type Result } from '../../plumbing/common/problem';
import { counted } from '../../plumbing/common/text';
import { monthsOf } from './schedule';
import { describeChanges } from './scheduleEffects';
import type { Subscription } from './facts';
import { renews } from './subscription';
import { nextTermOf } from './termEnd';

export type TermEndChoice = 'renews' | 'ends' | 'extendedTerm';

export interface TermEndRequest {
	choice: TermEndChoice;
	maxSeats: number;
	discardScheduledChanges: boolean;
}

export interface TermEndPlan {
	isNeeded: boolean;
	effects: string[];
}

export function holds(subscription: Subscription, choice: TermEndChoice): boolean {
	return choice === 'renews' ? renews(subscription) : subscription.atTermEnd === choice;
}

function checkChoice(subscription: Subscription, choice: TermEndChoice): Result<void> {
	if (subscription.isTrial && choice !== 'ends')
		return failure(
			'The subscription is a trial, and what it would turn into cannot be chosen here',
			'Convert it in Partner Center.',
		);
	if (subscription.isInExtendedTerm && choice === 'renews')
		return failure(
			'The subscription is in an extended service term, which has no renewal',
			'Convert it to a new term in Partner Center, or choose End.',
		);
	if (!subscription.canExtend && choice === 'extendedTerm')
		return failure(
			'The term began before 1 April 2025, so Microsoft offers no extended term after it',
			'Choose Renew or End.',
		);
	return success(undefined);
}

function checkEligible(subscription: Subscription, now: number): Result<string> {
	if (subscription.family !== 'license')
		return failure(
			'The subscription is not a new-commerce license, and only those let you choose what happens when the term ends',
			'Set its auto-renew in Partner Center.',
		);
	if (subscription.status !== 'active')
		return failure(
			`The subscription's status is ${quote(subscription.row.status)}, and only an active one lets you choose what happens when its term ends`,
			'Choose another subscription, or reactivate this one in Partner Center.',
		);
	const end = subscription.termEndsAt;
	if (!end)
		return failure(
			'Partner Center does not say when the term ends',
			'See the subscription in Partner Center.',
		);
	const day = end.toISODate() ?? '';
	return end.toMillis() >= now
		? success(day)
		: failure(
				`The term ended on ${day}, and Microsoft is still processing that`,
				'That takes up to a day. Then see what the subscription has become.',
			);
}

function whatFollows(subscription: Subscription, choice: TermEndChoice, day: string): string {
	const seats = counted(subscription.quantity ?? 0, 'seat');
	if (choice === 'ends')
		return `Service for its ${seats} stops when ${day} ends, with no grace period, and cannot be brought back.`;
	if (choice === 'extendedTerm')
		return `After ${day}, its ${seats} go on from month to month, and the price rises: to the monthly price plus 3%, or by 23% where there is no monthly plan.`;
	const { quantity, termDuration } = nextTermOf(subscription);
	const months = monthsOf(termDuration);
	return `After ${day} it renews with ${counted(quantity ?? 0, 'seat')} for ${months ? counted(months, 'month') : 'a new term'}, at the price of that day. After seven days, that whole term is owed.`;
}

function checkCap(subscription: Subscription, { choice, maxSeats }: TermEndRequest): Result<void> {
	const next = choice === 'renews' ? nextTermOf(subscription).quantity : undefined;
	const seats = Math.max(subscription.quantity ?? Infinity, next ?? 0);
	if (seats <= maxSeats) return success(undefined);
	return failure(
		`This concerns ${seats === Infinity ? 'an unknown number of seats' : counted(seats, 'seat')} of ${subscription.offerName ?? 'the product'}, and 'Max Seats' allows ${maxSeats}`,
		"If that is intended, raise 'Max Seats' (maxSeats) in the node.",
	);
}

/** Decides from a fresh reading what the choice would mean, or why it must not be made. */
export function planTermEnd(
	subscription: Subscription,
	request: TermEndRequest,
	now: number,
): Result<TermEndPlan> {
	const { choice } = request;
	const eligible = checkEligible(subscription, now);
	if (!eligible.ok) return eligible;
	const day = eligible.value;
	const effects = [
		whatFollows(subscription, choice, day),
		`The choice can be taken back until ${day} ends, in UTC.`,
	];
	if (holds(subscription, choice))
		return success({
			isNeeded: false,
			effects: ['Nothing changes: that is set already.', ...effects],
		});

	const possible = checkChoice(subscription, choice);
	if (!possible.ok) return possible;
	const capped = checkCap(subscription, request);
	if (!capped.ok) return capped;
	const scheduled = describeChanges(subscription.schedule.changesAtTermEnd);
	if (scheduled && choice !== 'renews' && !request.discardScheduledChanges) {
		return failure(
			`The subscription has a scheduled change, which this would delete: ${scheduled}`,
			"To go ahead, turn on the option 'Discard Scheduled Changes' (discardScheduledChanges).",
		);
	}
	if (scheduled)
		effects.push(
			`${choice === 'renews' ? 'Keeps' : 'Deletes'} the change that was scheduled: ${scheduled}.`,
		);
	return success({ isNeeded: true, effects });
}
