import { Duration } from 'luxon';

import { asRow, asText, isRow, type Json, type Row } from '../../plumbing/common/json';
import { lettersOf } from '../../plumbing/common/text';
import { fieldOf } from '../../plumbing/common/verbatimJson';
import { asNumber } from '../../plumbing/input/numbers';

export type TermEndAction = 'renew' | 'cancel' | 'extend' | 'transition' | 'unknown';

/** A field of scheduled instructions whose value is not the subscription's own. */
interface Difference {
	field: string;
	value?: string;
}

export type ScheduledChange =
	| { kind: 'action'; action: TermEndAction; inMicrosoftsWord: string }
	| { kind: 'renewal' | 'nextCharge'; differences: Difference[] };

/** What is scheduled, from `scheduledActions`, `scheduledNextTermInstructions` and `nextChargeInstructions`. */
export interface Schedule {
	termEndAction?: TermEndAction;
	/** The instructions that it renews with. */
	nextTerm?: Row;
	/** Whether `nextTerm` differs from a plain renewal. */
	changesAtRenewal: boolean;
	changesProduct: boolean;
	/** All that would change the subscription. */
	changes: ScheduledChange[];
	/** Those for the end of the term, beyond the bare choice to end or to extend. */
	changesAtTermEnd: ScheduledChange[];
}

const ACTIONS = new Map<string, TermEndAction>([
	['renewtonewterm', 'renew'],
	['cancel', 'cancel'],
	['renewtoextendedserviceterm', 'extend'],
	['transition', 'transition'],
]);

export function monthsOf(termDuration: unknown): number | undefined {
	const duration = Duration.fromISO(asText(termDuration)?.trim().toUpperCase() ?? '');
	return duration.isValid ? Math.round(duration.as('months')) : undefined;
}

const CYCLE_MONTHS = new Map([
	['monthly', 1],
	['annual', 12],
	['triennial', 36],
]);

/** How many months one bill is for. Undefined for one payment. */
export function monthsOfCycle(billingCycle: unknown): number | undefined {
	return CYCLE_MONTHS.get(lettersOf(billingCycle));
}

/** The sources give a list or one object, and two spellings of the key. */
export function scheduledActionsIn(value: Json | undefined): Row[] {
	return [value].flat().filter(isRow);
}

export function isAtTermEnd(action: Row): boolean {
	const type = fieldOf(action, 'scheduleType') ?? fieldOf(action, 'scheduledType');
	return lettersOf(type ?? 'TermEnd') === 'termend';
}

export function typeOfAction(action: Row): TermEndAction {
	return ACTIONS.get(lettersOf(fieldOf(action, 'actionType'))) ?? 'unknown';
}

export function asInstructions(value: Json | undefined): Row | undefined {
	return isRow(value) && Object.keys(value).length > 0 ? value : undefined;
}

function sameId(one: unknown, other: unknown): boolean {
	return lettersOf(one).replace(/^0+/, '') === lettersOf(other).replace(/^0+/, '');
}

function distinct<Value>(values: Value[]): Value[] {
	return [...new Map(values.map((value) => [JSON.stringify(value), value])).values()];
}

/** A field that is not known here counts as a difference. An availability does not: it goes stale. */
function differences(instructions: Json | undefined, row: Row): Difference[] {
	const [productId, skuId] = (asText(row.offerId) ?? '').split(':');
	const term = asText(row.renewalTermDuration) ?? row.termDuration;
	const { product, ...others } = asRow(instructions);
	const found = Object.entries({ ...others, ...asRow(product) }).flatMap(
		([field, given]): Difference | [] => {
			if (given === null || given === undefined || given === '') return [];
			const value = typeof given === 'object' ? JSON.stringify(given) : String(given);
			switch (field) {
				case 'availabilityId':
				case 'attributes':
				case 'links':
					return [];
				case 'productId':
				case 'skuId':
					return sameId(value, field === 'skuId' ? skuId : productId) ? [] : { field: 'product' };
				case 'quantity':
					return asNumber(given) === asNumber(row.quantity) ? [] : { field, value };
				case 'termDuration':
					return monthsOf(given) === monthsOf(term) ? [] : { field, value };
				case 'billingCycle':
					return sameId(given, row.billingCycle) ? [] : { field, value: value.toLowerCase() };
				case 'promotionId':
					return sameId(given, row.promotionId) ? [] : { field };
				default:
					return { field };
			}
		},
	);
	return distinct(found);
}

export function readSchedule(row: Row): Schedule {
	function changeBy(
		instructions?: Json,
		kind: 'renewal' | 'nextCharge' = 'renewal',
	): ScheduledChange[] {
		const found = differences(instructions, row);
		return found.length > 0 ? [{ kind, differences: found }] : [];
	}
	function changeOf(one: Row, plainTypes: TermEndAction[]): ScheduledChange[] {
		const action = typeOfAction(one);
		if (plainTypes.includes(action) && isAtTermEnd(one)) return changeBy(one.instructions);
		return [{ kind: 'action', action, inMicrosoftsWord: asText(one.actionType) ?? 'unknown' }];
	}
	const actions = scheduledActionsIn(row.scheduledActions);
	const atTermEnd = actions.find(isAtTermEnd);
	const older = asInstructions(row.scheduledNextTermInstructions);
	// The action's own instructions win, but one without any leaves the older field in force.
	const nextTerm = asInstructions(atTermEnd?.instructions) ?? older;
	return {
		termEndAction: atTermEnd && typeOfAction(atTermEnd),
		nextTerm,
		changesAtRenewal: changeBy(nextTerm).length > 0 || row.isTrial === true,
		changesProduct: differences(nextTerm, row).some(({ field }) => field === 'product'),
		changes: distinct([
			...actions.flatMap((one) => changeOf(one, ['renew'])),
			...changeBy(older),
			...changeBy(row.nextChargeInstructions, 'nextCharge'),
		]),
		changesAtTermEnd: distinct([
			...actions.filter(isAtTermEnd).flatMap((one) => changeOf(one, ['renew', 'cancel', 'extend'])),
			...changeBy(older),
		]),
	};
}

/** Those of `changes` that are not among `others`. */
export function changesBeyond(
	changes: ScheduledChange[],
	others: ScheduledChange[],
): ScheduledChange[] {
	const known = others.map((other) => JSON.stringify(other));
	return changes.filter((change) => !known.includes(JSON.stringify(change)));
}
