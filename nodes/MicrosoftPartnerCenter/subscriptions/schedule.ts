import { Duration } from 'luxon';

import { asRow, asText, isRow, type Json, type Row } from '../common/json';
import { lettersOf } from '../common/text';
import { fieldOf } from '../common/verbatimJson';
import { asNumber } from '../input/numbers';

/** What is scheduled, from `scheduledActions`, `scheduledNextTermInstructions` and `nextChargeInstructions`. */
export interface Schedule {
	/** The type of the action at the end of the term, in lower case. */
	termEndAction?: string;
	/** What it renews with. */
	nextTerm?: Row;
	/** Whether `nextTerm` differs from a plain renewal. */
	changesAtRenewal: boolean;
	/** In words, all that would change the subscription. */
	changes: string[];
}

const PLAIN_RENEWAL = 'renewtonewterm';

export function monthsOf(termDuration: unknown): number | undefined {
	const duration = Duration.fromISO(asText(termDuration)?.trim().toUpperCase() ?? '');
	return duration.isValid ? Math.round(duration.as('months')) : undefined;
}

/** The sources give a list or one object, and two spellings of the key. */
export function scheduledActionsIn(value: Json | undefined): Row[] {
	return [value].flat().filter(isRow);
}

export function isAtTermEnd(action: Row): boolean {
	const type = fieldOf(action, 'scheduleType') ?? fieldOf(action, 'scheduledType');
	return lettersOf(type ?? 'TermEnd') === 'termend';
}

export function asInstructions(value: Json | undefined): Row | undefined {
	return isRow(value) && Object.keys(value).length > 0 ? value : undefined;
}

function sameId(one: unknown, other: unknown): boolean {
	return lettersOf(one).replace(/^0+/, '') === lettersOf(other).replace(/^0+/, '');
}

/** A field that is not known here counts as a difference. An availability does not: it goes stale. */
function differences(instructions: Row | undefined, subscription: Row): string[] {
	const [productId, skuId] = (asText(subscription.offerId) ?? '').split(':');
	const term = asText(subscription.renewalTermDuration) ?? subscription.termDuration;
	const { product, ...others } = instructions ?? {};
	const found = Object.entries({ ...others, ...asRow(product) }).flatMap(([name, value]) => {
		if (value === null || value === undefined || value === '') return [];
		const shown = typeof value === 'object' ? JSON.stringify(value) : String(value);
		switch (name) {
			case 'availabilityId':
			case 'attributes':
			case 'links':
				return [];
			case 'productId':
			case 'skuId':
				return sameId(shown, name === 'skuId' ? skuId : productId) ? [] : 'another product';
			case 'quantity':
				return asNumber(value) === asNumber(subscription.quantity) ? [] : `the quantity ${shown}`;
			case 'termDuration':
				return monthsOf(value) === monthsOf(term) ? [] : `the term ${shown}`;
			case 'billingCycle':
				return sameId(value, subscription.billingCycle) ? [] : `${shown.toLowerCase()} billing`;
			case 'promotionId':
				return sameId(value, subscription.promotionId) ? [] : 'a promotion';
			default:
				return `'${name}'`;
		}
	});
	return [...new Set(found)];
}

export function readSchedule(subscription: Row): Schedule {
	const actions = scheduledActionsIn(subscription.scheduledActions);
	const atTermEnd = actions.find(isAtTermEnd);
	const older = asInstructions(subscription.scheduledNextTermInstructions);
	// The action's own instructions win, but one without any leaves the older field in force.
	const nextTerm = asInstructions(atTermEnd?.instructions) ?? older;
	const inWords = (when: string, instructions?: Json): string[] => {
		const found = differences(asInstructions(instructions), subscription);
		return found.length > 0 ? [`${found.join(' and ')} ${when}`] : [];
	};
	const changes = [
		...actions.flatMap((action) =>
			lettersOf(action.actionType) === PLAIN_RENEWAL && isAtTermEnd(action)
				? inWords('at renewal', action.instructions)
				: `the action '${asText(action.actionType) ?? 'unknown'}'`,
		),
		...inWords('at renewal', older),
		...inWords('from the next charge', subscription.nextChargeInstructions),
	];
	return {
		termEndAction: atTermEnd && lettersOf(atTermEnd.actionType),
		nextTerm,
		changesAtRenewal:
			differences(nextTerm, subscription).length > 0 || subscription.isTrial === true,
		changes: [...new Set(changes)],
	};
}

/** In words, what is scheduled for the end of the term, beyond the bare choice to end or to extend. */
export function changesAtTermEnd(subscription: Row): string[] {
	const scheduledActions = scheduledActionsIn(subscription.scheduledActions)
		.filter(isAtTermEnd)
		.map((action) =>
			['cancel', 'renewtoextendedserviceterm'].includes(lettersOf(action.actionType))
				? { ...action, actionType: PLAIN_RENEWAL }
				: action,
		);
	return readSchedule({ ...subscription, scheduledActions, nextChargeInstructions: null }).changes;
}
