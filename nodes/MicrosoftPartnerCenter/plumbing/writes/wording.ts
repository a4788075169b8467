import type { WriteOutcome } from '../common/problem';
import { Problem } from '../common/problem';
import type { Entry } from './ledger';
import type { Doubt } from './write';

/** What an operation does to the partner's account. */
export type Effect = 'reads' | 'changes' | 'buys';

const MAX_LISTED = 20;
const CHANGES = {
	nothingSent: 'Nothing was changed',
	notKnown: 'The change may have been made, or may still be',
	made: 'The change was made',
};
const OUTCOMES: Record<Effect, Record<WriteOutcome, string>> = {
	reads: CHANGES,
	changes: CHANGES,
	buys: {
		nothingSent: 'Nothing was bought',
		notKnown: 'The cart may have been bought, or may still be',
		made: 'The cart was bought',
	},
};

export const NOTHING_CHANGED = `${CHANGES.nothingSent}.`;

/** The cure of a passing cause is to try again, which could make the change twice. */
export function inDoubt({ message, cure }: Doubt, cause?: Problem): Problem {
	const ownCure = cause?.facts.affectsAllCalls ? ` ${cause.cure}` : '';
	return new Problem(cause ? `${message}. ${cause.message}` : message, cure + ownCure, {
		...cause?.facts,
		outcome: 'notKnown',
	});
}

/** An item can fail in another step than its write, so its `entries` decide the outcome. */
function withOutcome(problem: Problem, effect: Effect, entries: Entry[]): Problem {
	const { message, cure, facts } = problem;
	if (facts.outcome === 'notKnown' || facts.outcome === 'made') return problem;
	if (entries.length === 0)
		return new Problem(message, cure, {
			...facts,
			outcome: effect === 'reads' ? undefined : 'nothingSent',
		});
	const open = entries.findLast(({ proof }) => !proof);
	if (open) return inDoubt(open.change.doubt(), problem);
	return new Problem(
		`A step after the change failed. ${message}`,
		`Do not make the change again. ${cure}`,
		{ ...facts, outcome: 'made' },
	);
}

function itemsOf(entries: Entry[]): string {
	const items = [...new Set(entries.map(({ item }) => item))].sort((one, other) => one - other);
	const more = items.length > MAX_LISTED ? ` and ${items.length - MAX_LISTED} more` : '';
	return `${items.length === 1 ? 'item' : 'items'} ${items.slice(0, MAX_LISTED).join(', ')}${more}`;
}

/** A node that fails gives no rows, so its one error must speak for the other items too. */
function aboutOthers(entries: Entry[]): string[] {
	if (entries.length === 0) return [];
	const made = entries.filter(({ proof }) => proof);
	const open = entries.filter(({ proof }) => !proof);
	return [
		...(made.length > 0 ? [`The change was made for ${itemsOf(made)}.`] : []),
		...(open.length > 0 ? [`The change may have been made for ${itemsOf(open)}.`] : []),
		'Leave out what is done when you run the workflow again.',
	];
}

/** The one place that tells a user what has become of a write. */
export function wordFailure(
	problem: Problem,
	effect: Effect,
	{ own, others }: { own: Entry[]; others: Entry[] },
): Problem {
	const { message, cure, facts } = withOutcome(problem, effect, own);
	const scope = others.length > 0 && facts.outcome === 'nothingSent' ? ' for this item' : '';
	const opening = facts.outcome ? [`${OUTCOMES[effect][facts.outcome]}${scope}.`] : [];
	return new Problem(message, [...opening, cure, ...aboutOthers(others)].join(' '), facts);
}
