import type { Row } from '../../plumbing/common/json';
import type { Problem } from '../../plumbing/common/problem';
import type { RecoveredEvent } from '../catchUp/recover';
import type { SavedState } from './savedState';
import type { LostEvent } from './turnedAway';

/** No delivery can have this key: a payload's own keys stand under `raw`. Stored executions have it. */
const ERRAND_KEY = 'fromTimedCheck';

export const MAY_MISS = 'The trigger may be missing events';

/** One failed execution, with cause and cure. */
export interface Report {
	message: string;
	description: string;
	/** Of the reports with one key, only the first fails, whichever process has made it. */
	onceKey?: string;
	/** Of the reports that wait with one condition, the newest is enough. */
	condition?: string;
}

/** What is handed to `execute()`, which alone has the repeat filter, can fail, and stores state. */
export interface Errand extends Partial<SavedState> {
	events?: RecoveredEvent[];
	failure?: Report;
	/** They become a report, unless Catch Up has brought them all. */
	turnedAway?: LostEvent[];
}

/** An Error Workflow often sends the message alone, so the cure is in it too. */
export function reportOf(problem: Problem): Report {
	return { message: problem.summary, description: problem.advice };
}

export function toErrandItem(errand: Errand): Row {
	return { [ERRAND_KEY]: errand as Row };
}

export function readErrand(json: object = {}): Errand | undefined {
	return (json as { [ERRAND_KEY]?: Errand })[ERRAND_KEY];
}
