import { failure, quote, success, type Result } from '../../plumbing/common/problem';
import { counted } from '../../plumbing/common/text';
import { asNumber } from '../../plumbing/input/numbers';
import { describeChanges } from './scheduleEffects';
import type { Subscription, When } from './facts';
import { renews } from './subscription';

export interface QuantityRequest {
	change: 'set' | 'add' | 'remove';
	quantity: number;
	when: When;
	maxIncrease: number;
	maxDecrease: number;
	discardScheduledChanges: boolean;
	/** The term's last day as an approver has seen it, or null for none. */
	expectedTermEnd?: string | null;
}

export interface QuantityPlan {
	before: number;
	after: number;
	effects: string[];
}

const IN_EXTENDED_TERM = failure(
	'The subscription is in an extended service term, where Microsoft allows no change of seats',
	'Convert it to a new term in Partner Center first.',
);

function seats(count: number): string {
	return counted(count, 'seat');
}

/** The quantity that the subscription has now, or that it will renew with. */
export function quantityAt(subscription: Subscription, when: When): number | undefined {
	const scheduled = when === 'renewal' ? subscription.schedule.nextTerm?.quantity : undefined;
	return asNumber(scheduled ?? subscription.quantity);
}

/** Each batch of seats has its own seven days. The window for cancelling says nothing of that. */
function returnableSeats(subscription: Subscription, now: number): number {
	if (subscription.family === 'legacy') return Infinity;
	const { total, batches } = subscription.refundable;
	const lapsed = batches
		.filter(({ until = now }) => until < now)
		.reduce((sum, { quantity }) => sum + quantity, 0);
	return Math.max(0, total - lapsed);
}

function checkChangeable(subscription: Subscription): Result<void> {
	if (subscription.status !== 'active') {
		return failure(
			`The subscription's status is ${quote(subscription.row.status)}, and only an active one can change its quantity`,
			'Choose another subscription, or reactivate this one in Partner Center.',
		);
	}
	if (subscription.isInExtendedTerm) return IN_EXTENDED_TERM;
	if (subscription.isBilledByUsage)
		return failure(
			'The subscription is billed by usage, and has no seats',
			'Choose a license subscription.',
		);
	return success(undefined);
}

function termEndOf(subscription: Subscription): string {
	const day = subscription.termEndsAt?.toISODate();
	return day ? `the end of the term on ${day}` : 'the end of the term';
}

/** A renewal takes up to a day, and meanwhile the old term still shows. */
function checkSameTerm(
	{ termEndsAt }: Subscription,
	{ expectedTermEnd }: QuantityRequest,
	now: number,
): Result<void> {
	if (expectedTermEnd === undefined) return success(undefined);
	const end = termEndsAt?.toISODate() ?? null;
	const cure = 'Ask for the change again, for the present term.';
	if (end !== expectedTermEnd)
		return failure(
			`The change was meant for the term that ends on ${expectedTermEnd ?? 'no day'}, and the term now ends on ${end ?? 'no day'}`,
			cure,
		);
	return termEndsAt && termEndsAt.toMillis() < now
		? failure(`The change was meant for the term that has ended on ${end}`, cure)
		: success(undefined);
}

function checkReturnable(subscription: Subscription, decrease: number, now: number): Result<void> {
	if (decrease > 0 && subscription.family === 'software')
		return failure(
			'The seats of a software subscription cannot be returned',
			'See in Partner Center what its order allows.',
		);
	const returnable = returnableSeats(subscription, now);
	if (decrease <= returnable) return success(undefined);
	const rule =
		subscription.family === 'license'
			? ': seats can go within seven days of their purchase or renewal'
			: '';
	return failure(
		`Only ${seats(returnable)} can be returned now, not ${decrease}${rule}`,
		"Set 'When' to At Renewal (renewal) to reduce them at the end of the term.",
	);
}

/** Seven days are documented for new-commerce licenses alone. */
function whatIsOwed(subscription: Subscription): string[] {
	const until = termEndOf(subscription);
	if (subscription.family === 'legacy') return [];
	if (subscription.family === 'software')
		return [`Added seats of software cannot be returned, and are owed until ${until}.`];
	return subscription.family === 'license'
		? [`After seven days, added seats are owed until ${until}.`]
		: [
				`Added seats may be owed until ${until}. The offer's terms say whether they can be returned.`,
			];
}

function planNow(
	subscription: Subscription,
	request: QuantityRequest,
	increase: number,
	now: number,
): Result<string[]> {
	if (subscription.isTrial)
		return failure(
			'A trial has a fixed quantity',
			'Convert it to a paid subscription in Partner Center first.',
		);
	const returnable = checkReturnable(subscription, -increase, now);
	if (!returnable.ok) return returnable;
	const { changes } = subscription.schedule;
	if (changes.length > 0 && !request.discardScheduledChanges) {
		return failure(
			`The subscription has a scheduled change, which a change of quantity would delete: ${describeChanges(changes)}`,
			"To go ahead, turn on the option 'Discard Scheduled Changes' (discardScheduledChanges).",
		);
	}
	return success(
		increase > 0
			? [`Adds ${seats(increase)}, billed from today.`, ...whatIsOwed(subscription)]
			: [`Returns ${seats(-increase)}. The days already used are not refunded.`],
	);
}

function checkRenews(subscription: Subscription): Result<void> {
	if (subscription.isInExtendedTerm) return IN_EXTENDED_TERM;
	if (subscription.family === 'legacy')
		return failure(
			'A legacy subscription takes no scheduled changes',
			"Set 'When' to Now: its seats can be reduced on any day.",
		);
	if (renews(subscription)) return success(undefined);
	return failure(
		'The subscription is not set to renew, so nothing can change at its renewal',
		'Set it to renew in Partner Center first.',
	);
}

function planRenewal(
	subscription: Subscription,
	{ change }: QuantityRequest,
	before: number,
	after: number,
): string[] {
	const earlier = subscription.schedule.changesAtRenewal;
	return [
		`Renews with ${seats(after)} after ${termEndOf(subscription)}. Until then it keeps its ${seats(quantityAt(subscription, 'now') ?? 0)}.`,
		...(earlier
			? ['Replaces the quantity that was scheduled, and keeps the rest of that change.']
			: []),
		...(change !== 'set' && before !== subscription.quantity
			? [
					`Counts from the ${seats(before)} that were scheduled already, so each run changes the total again. Set does not.`,
				]
			: []),
		'A change of quantity before the renewal deletes this scheduled one.',
	];
}

/** Decides from a fresh reading what the change would be, or why it must not be made. */
export function planQuantity(
	subscription: Subscription,
	request: QuantityRequest,
	now: number,
): Result<QuantityPlan> {
	const { change, quantity, when, maxIncrease, maxDecrease } = request;
	const sameTerm = checkSameTerm(subscription, request, now);
	if (!sameTerm.ok) return sameTerm;
	const renewing = when === 'renewal' ? checkRenews(subscription) : success(undefined);
	if (!renewing.ok) return renewing;
	const before = quantityAt(subscription, when);
	if (before === undefined)
		return failure(
			`Partner Center gives no quantity for ${quote(subscription.offerName ?? 'the subscription')}`,
			'Try again later.',
		);
	const after = { set: quantity, add: before + quantity, remove: before - quantity }[change];
	if (after === before)
		return success({
			before,
			after,
			effects: [`Nothing changes: the quantity is ${before} already.`],
		});

	const changeable = checkChangeable(subscription);
	if (!changeable.ok) return changeable;
	if (after < 1) {
		return failure(
			`Removing ${seats(quantity)} of ${before} would leave none, and the quantity must be a whole number above zero`,
			'To end the subscription, cancel it in Partner Center.',
		);
	}
	if (after - before > maxIncrease) {
		return failure(
			`Going from ${before} to ${seats(after)} adds ${after - before}, and 'Max Increase' allows ${maxIncrease}`,
			"If that is intended, raise 'Max Increase' (maxIncrease) in the node.",
		);
	}
	if (before - after > maxDecrease) {
		return failure(
			`Going from ${before} to ${seats(after)} removes ${before - after}, and 'Max Decrease' allows ${maxDecrease}`,
			`${change === 'set' ? "Set makes 'Quantity' the total. To add seats, set 'Change' to Add. " : ''}If the reduction is intended, raise 'Max Decrease' (maxDecrease) in the node.`,
		);
	}
	const effects =
		when === 'now'
			? planNow(subscription, request, after - before, now)
			: success(planRenewal(subscription, request, before, after));
	return effects.ok ? success({ before, after, effects: effects.value }) : effects;
}
