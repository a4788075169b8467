import { attempt, type Result } from '../../plumbing/common/problem';
import { SECOND, unlessAborted } from '../../plumbing/common/time';
import { GRACE } from '../registration/roster';
import { managesRegistration, testsWithSample } from '../settings';
import { save } from '../state/savedState';
import { unregister, type Occasion } from './ownRegistration';
import { beginHook, runningTriggerOf, type Hook } from './readHook';

/** The route is down while n8n waits for `delete`, in an edit too. After this the leaving goes on unawaited. */
const LEAVING_WAIT = 5 * SECOND;
/** A leaving that takes longer has met a fault, and not just a slow answer. */
const LONGEST_ORDINARY = 15 * SECOND;

/** False for the `delete` with which n8n follows each refused publish, which is no new leaving. */
function isLeaving({ environment, previous }: Hook): boolean {
	if (!previous?.leftAt) return previous !== undefined;
	return previous.refusedAt !== undefined && environment.clock.now() - previous.refusedAt > GRACE;
}

function noteLeaving({ environment, previous }: Hook): void {
	const now = environment.clock.now();
	if (previous)
		save(environment, { publication: { ...previous, at: now, leftAt: now, refusedAt: undefined } });
}

async function leaveRegistration(hook: Hook, occasion: Occasion): Promise<void> {
	const { environment, self, previous } = hook;
	const { parameters, credentialId } = environment;
	if (!managesRegistration(parameters) || (self.isTest && testsWithSample(parameters))) return;
	if (!credentialId) return;
	const reliesOn = previous && !previous.leftAt ? previous.eventNames : undefined;
	await unregister(runningTriggerOf(hook), { ...occasion, reliesOn });
}

export async function leave(hook: Hook): Promise<Result<void>> {
	const { webhookId, clock, memory } = hook.environment;
	const [leaves, isCancelled, startedAt] = [isLeaving(hook), beginHook(hook), clock.now()];
	if (leaves) noteLeaving(hook);
	let hasPaused = false;
	const work = leaveRegistration(hook, { isCancelled, onPause: () => (hasPaused = true) }).then(
		() => {
			if (leaves && !isCancelled() && clock.now() - startedAt < LONGEST_ORDINARY)
				memory.gaps.excuse(webhookId);
		},
	);
	const wait = async (): Promise<Result<void>> =>
		await attempt(async () => await unlessAborted(work, clock.deadline(LEAVING_WAIT)));
	let result = await wait();
	if (!result.ok && hasPaused) result = await wait();
	if (!result.ok && leaves) memory.gaps.note(memory.gaps.behind(webhookId));
	return result;
}
