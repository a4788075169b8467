import type { Row } from '../common/json';
import type { When } from './quantityPlan';
import { readSchedule } from './schedule';
import { atTermEnd } from './termEnd';

function deleting(changes: string[], subscription: Row): string[] {
	if (changes.length === 0) return [];
	const deleted = `Deletes the change that was scheduled: ${changes.join('; ')}.`;
	return atTermEnd(subscription) === 'ends' && changes.some((one) => /cancel/i.test(one))
		? [`${deleted} The subscription could then enter a paid extended term.`]
		: [deleted];
}

/** For a preview of a change that takes effect now. */
export function expectedDeletions(subscription: Row): string[] {
	return deleting(readSchedule(subscription).changes, subscription);
}

function scheduleEffects(before: Row, after: Row): string[] {
	const remaining = readSchedule(after).changes;
	// Compared with the old quantity, so that an instruction which matches the new one is not called deleted.
	const stillThere = readSchedule({ ...after, quantity: before.quantity }).changes;
	const deleted = readSchedule(before).changes.filter((one) => !stillThere.includes(one));
	return [
		...deleting(deleted, before),
		...(remaining.length > 0
			? [`Check the subscription: this is still scheduled: ${remaining.join('; ')}.`]
			: []),
	];
}

/** What a fresh reading shows beside the quantity. It is said, and not thrown: a failure would invite buying again. */
export function sideEffects(when: When, before: Row, after: Row): string[] {
	const [endBefore, endAfter] = [before, after].map((one) =>
		atTermEnd(one)?.replace('WithChanges', ''),
	);
	const lostRenewal = before.autoRenewEnabled === true && after.autoRenewEnabled === false;
	const hasMoved = when === 'renewal' && after.quantity !== before.quantity;
	return [
		...(when === 'now' ? scheduleEffects(before, after) : []),
		...(lostRenewal || endBefore !== endAfter
			? [`Check the subscription: what happens at the end of its term is now '${endAfter}'.`]
			: []),
		...(hasMoved ? ['Check the subscription: its present quantity has changed too.'] : []),
	];
}
