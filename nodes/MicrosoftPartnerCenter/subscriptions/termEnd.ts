import { Duration, type DateTime } from 'luxon';

import { asRow, asText, isRow, type Json, type Row } from '../common/json';
import { lettersOf } from '../common/text';
import { fieldOf } from '../common/verbatimJson';
import { parseTimestamp } from '../input/dates';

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

export function isNewCommerceLicence({ offerId, productType }: Row): boolean {
	const type = lettersOf(asRow(productType).id ?? productType);
	return type ? type === 'onlineservicesnce' : /^CFQ7\w+:/i.test(asText(offerId) ?? '');
}

/** The sources give a list or one object, and two spellings of the key. */
export function scheduledActionsIn(value: Json | undefined): Row[] {
	return [value].flat().filter(isRow);
}

export function isAtTermEnd(action: Row): boolean {
	const type = fieldOf(action, 'scheduleType') ?? fieldOf(action, 'scheduledType');
	return lettersOf(type ?? 'TermEnd') === 'termend';
}

/** If both forms are present, only the scheduled action counts. */
export function nextTermInstructions(subscription: Row): Row | undefined {
	const action = scheduledActionsIn(subscription.scheduledActions).find(isAtTermEnd);
	const instructions = action ? action.instructions : subscription.scheduledNextTermInstructions;
	return isRow(instructions) && Object.keys(instructions).length > 0 ? instructions : undefined;
}

export function atTermEnd(subscription: Row): AtTermEnd | null {
	const status = lettersOf(subscription.status);
	if (!termEndsAt(subscription) || ['expired', 'disabled', 'deleted'].includes(status)) return null;
	if (status === 'suspended') return 'ends';

	const renewal = nextTermInstructions(subscription) ? 'renewsWithChanges' : 'renews';
	const action = scheduledActionsIn(subscription.scheduledActions).find(isAtTermEnd);
	if (action) {
		const outcomes = new Map<string, AtTermEnd>([
			['cancel', 'ends'],
			['renewtoextendedserviceterm', 'extendedTerm'],
			['renewtonewterm', renewal],
			['transition', 'renewsWithChanges'],
		]);
		return outcomes.get(lettersOf(action.actionType)) ?? null;
	}
	if (typeof subscription.autoRenewEnabled !== 'boolean') return null;
	if (subscription.autoRenewEnabled) return renewal;
	// Since May 2026, auto-renew off alone can lead into a paid extended term.
	return isNewCommerceLicence(subscription) ? 'mayExtend' : 'ends';
}

export function withTermEnd(subscription: Row): Row {
	return {
		...subscription,
		termEndsAt: termEndsAt(subscription)?.toISO() ?? null,
		atTermEnd: atTermEnd(subscription),
	};
}

export function monthsOf(termDuration: unknown): number | undefined {
	const duration = Duration.fromISO(asText(termDuration)?.trim().toUpperCase() ?? '');
	return duration.isValid ? Math.round(duration.as('months')) : undefined;
}
