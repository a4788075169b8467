import { Problem } from '../common/problem';
import type { Entry } from './ledger';
import type { Doubt } from './write';

const NOTHING = /^Nothing was (changed|bought)\. /;
const MAX_LISTED = 20;

export function nothingChanged({ message, cure, facts }: Problem): Problem {
	return new Problem(message, `Nothing was changed. ${cure}`, facts);
}

/** The cure of a passing cause is to try again, which could make the change twice. */
export function inDoubt({ message, cure }: Doubt, cause?: Problem): Problem {
	const ownCure = cause?.facts.affectsAllCalls ? ` ${cause.cure.replace(NOTHING, '')}` : '';
	return new Problem(cause ? `${message}. ${cause.message}` : message, cure + ownCure, {
		...cause?.facts,
		mayHaveChanged: true,
	});
}

/** For an item whose own writes are `entries`, and that has failed in some other step. */
export function despiteOwn(problem: Problem, entries: Entry[]): Problem {
	if (problem.facts.mayHaveChanged || entries.length === 0) return problem;
	const open = entries.findLast(({ proof }) => !proof);
	if (open) return inDoubt(open.change.doubt(), problem);
	return new Problem(
		`The change was made, and a later step failed. ${problem.message}`,
		`Do not make the change again. ${problem.cure.replace(NOTHING, '')}`,
		{ ...problem.facts, mayHaveChanged: true },
	);
}

function itemsOf(entries: Entry[]): string {
	const items = [...new Set(entries.map(({ item }) => item))].sort((one, other) => one - other);
	const more = items.length > MAX_LISTED ? ` and ${items.length - MAX_LISTED} more` : '';
	return `${items.length === 1 ? 'item' : 'items'} ${items.slice(0, MAX_LISTED).join(', ')}${more}`;
}

/** A node that fails gives no rows, so its one error must speak for the other items too. */
export function despiteOthers(problem: Problem, entries: Entry[]): Problem {
	if (entries.length === 0) return problem;
	const [made, open] = [
		entries.filter(({ proof }) => proof),
		entries.filter(({ proof }) => !proof),
	];
	const cure = [
		problem.cure.replace(NOTHING, 'Nothing was $1 for this item. '),
		made.length > 0 && `The change was made for ${itemsOf(made)}.`,
		open.length > 0 && `The change may have been made for ${itemsOf(open)}.`,
		'Leave out what is done when you run the workflow again.',
	];
	return new Problem(problem.message, cure.filter(Boolean).join(' '), problem.facts);
}
