import type { IRun, ITriggerFunctions } from 'n8n-workflow';

import { attempt, Problem } from '../../plumbing/common/problem';
import { SECOND, unlessAborted, type Clock } from '../../plumbing/common/time';
import type { Environment } from '../environment';
import type { Settings } from '../settings';
import { toErrandItem, type Errand } from '../state/errand';

/** An execution that has not ended by then may never have begun. */
const EXECUTION_WAIT = 45 * SECOND;

export type Execution = { state: 'ended' | 'unknown' } | { state: 'notStarted'; problem: Problem };

export interface Timer {
	environment: Environment;
	settings: Settings;
	isStopped: () => boolean;
	/** Until the hook that brings the trigger back has ended, the stored address can be a former one. */
	awaitsHook: () => boolean;
	/** Starts an execution, and waits a while for its end. */
	execute(errand: Errand): Promise<Execution>;
}

export async function execute(
	context: ITriggerFunctions,
	clock: Clock,
	errand: Errand,
): Promise<Execution> {
	const execution = attempt(async () => {
		const done = context.helpers.createDeferredPromise<IRun>();
		context.emit([[{ json: toErrandItem(errand) }]], undefined, done);
		await done.promise;
	});
	const signal = clock.deadline(EXECUTION_WAIT);
	const waited = await attempt(async () => await unlessAborted(execution, signal));
	if (!waited.ok) return { state: 'unknown' };
	if (waited.value.ok) return { state: 'ended' };
	const message = `n8n could not start the workflow: ${waited.value.problem.message}`;
	const problem = new Problem(message, "Check n8n's log.", { isTransient: true });
	return { state: 'notStarted', problem };
}
