import type { Subscription, When } from './facts';
import { changesBeyond, readSchedule, type ScheduledChange } from './schedule';
import { renews } from './subscription';

function describeDifference({ field, value }: { field: string; value?: string }): string {
	const words = new Map([
		['product', 'another product'],
		['quantity', `the quantity ${value}`],
		['termDuration', `the term ${value}`],
		['billingCycle', `${value} billing`],
		['promotionId', 'a promotion'],
	]);
	return words.get(field) ?? `'${field}'`;
}

export function describeChanges(changes: ScheduledChange[]): string {
	return changes
		.map((change) =>
			change.kind === 'action'
				? `the action '${change.inMicrosoftsWord}'`
				: `${change.differences.map(describeDifference).join(' and ')} ${change.kind === 'renewal' ? 'at renewal' : 'from the next charge'}`,
		)
		.join('; ');
}

function deleting(changes: ScheduledChange[], { atTermEnd }: Subscription): string[] {
	if (changes.length === 0) return [];
	const deleted = `Deletes the change that was scheduled: ${describeChanges(changes)}.`;
	const losesCancellation = changes.some((one) => one.kind === 'action' && one.action === 'cancel');
	return atTermEnd === 'ends' && losesCancellation
		? [`${deleted} The subscription could then enter a paid extended term.`]
		: [deleted];
}

/** For a preview of a change that takes effect now. */
export function expectedDeletions(subscription: Subscription): string[] {
	return deleting(subscription.schedule.changes, subscription);
}

function scheduleEffects(before: Subscription, after: Subscription): string[] {
	const remaining = after.schedule.changes;
	// Compared with the old quantity, so that an instruction which matches the new one is not called deleted.
	const stillThere = readSchedule({ ...after.row, quantity: before.quantity }).changes;
	return [
		...deleting(changesBeyond(before.schedule.changes, stillThere), before),
		...(remaining.length > 0
			? [`Check the subscription: this is still scheduled: ${describeChanges(remaining)}.`]
			: []),
	];
}

/** What a fresh reading shows beside the quantity. It is said, and not thrown: a failure would invite buying again. */
export function sideEffects(when: When, before: Subscription, after: Subscription): string[] {
	const [endBefore, endAfter] = [before, after].map((one) =>
		renews(one) ? 'renews' : one.atTermEnd,
	);
	const lostRenewal = before.autoRenew === true && after.autoRenew === false;
	const hasMoved = when === 'renewal' && after.quantity !== before.quantity;
	return [
		...(when === 'now' ? scheduleEffects(before, after) : []),
		...(lostRenewal || endBefore !== endAfter
			? [`Check the subscription: what happens at the end of its term is now '${endAfter}'.`]
			: []),
		...(hasMoved ? ['Check the subscription: its present quantity has changed too.'] : []),
	];
}
