import type { ITriggerFunctions } from 'n8n-workflow';

import type { Problem } from '../common/problem';
import { toNodeError } from './nodeErrors';

/** Runs the user's error workflow and keeps the trigger going. False on a host that cannot, as 1.123. */
export function saveFailedExecution(context: ITriggerFunctions, problem: Problem): boolean {
	if (typeof context.saveFailedExecution !== 'function') return false;
	// An error workflow often sends the message alone, so the cure is in it too.
	context.saveFailedExecution(
		toNodeError(context.getNode(), problem, { message: problem.summary }),
	);
	return true;
}
