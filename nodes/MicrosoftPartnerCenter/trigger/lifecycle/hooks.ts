import type { IHookFunctions } from 'n8n-workflow';

import { attempt, unwrap } from '../../plumbing/common/problem';
import { withOneLineErrors } from '../../plumbing/n8n/nodeErrors';
import type { Process } from '../environment';
import { routesFrom } from '../ownAddress';
import { requestSample } from '../sample';
import { managesRegistration, testsWithSample } from '../settings';
import { parseTrust } from '../signature/trust';
import { register, unregister, type RunningTrigger } from './ownRegistration';
import { isLeaving, noteLeaving, publish, resume } from './publishing';
import { readHook, runningTriggerOf, type Hook } from './readHook';

/** Never throws when resuming: n8n would remove the route, and events would be lost. */
export async function resumeIfPublished(
	context: IHookFunctions,
	ownProcess: Process,
): Promise<boolean> {
	const hook = await attempt(async () => await Promise.resolve(readHook(context, ownProcess)));
	// Publishing compares in full, and writes only what differs.
	if (!hook.ok || !hook.value.isResuming) return false;
	const { triggerId } = hook.value.environment;
	ownProcess.memory.resumings.set(triggerId, 'running');
	const result = await attempt(async () => await resume(hook.value));
	ownProcess.memory.resumings.set(triggerId, 'done');
	if (!result.ok) {
		context.logger.warn(
			`Partner Center trigger keeps listening, and will check its registration again. ${result.problem.summary}`,
		);
	}
	return true;
}

async function startTest(trigger: RunningTrigger): Promise<void> {
	const { environment, settings, self } = trigger;
	unwrap(parseTrust(settings.trust));
	if (settings.testsWithSample)
		await requestSample(routesFrom(environment, self, settings), self, environment.clock);
	else if (settings.managesRegistration) await register(trigger);
}

export async function startListening(
	context: IHookFunctions,
	ownProcess: Process,
): Promise<boolean> {
	return await withOneLineErrors(context.getNode(), async () => {
		const hook = readHook(context, ownProcess);
		if (hook.self.isTest) await startTest(runningTriggerOf(hook));
		else {
			ownProcess.memory.lostLeads.noteReturn(hook.environment.webhookId, ownProcess.clock.now());
			ownProcess.memory.refusedPublishes.add(hook.environment.triggerId);
			await publish(hook);
			ownProcess.memory.refusedPublishes.delete(hook.environment.triggerId);
		}
		return true;
	});
}

async function leaveRegistration(hook: Hook): Promise<void> {
	const { environment, self, previous } = hook;
	const { parameters, credentialId } = environment;
	if (!managesRegistration(parameters) || (self.isTest && testsWithSample(parameters))) return;
	if (!credentialId) return;
	const wasPublished = previous !== undefined && !previous.leftAt;
	await unregister(runningTriggerOf(hook), { wasPublished });
}

export async function stopListening(
	context: IHookFunctions,
	ownProcess: Process,
): Promise<boolean> {
	return await withOneLineErrors(context.getNode(), async () => {
		const hook = readHook(context, ownProcess);
		const clearsUp =
			hook.self.isTest || ownProcess.memory.refusedPublishes.delete(hook.environment.triggerId);
		const { webhookId, clock, memory } = hook.environment;
		const [leaves, since] = [isLeaving(hook), clock.now()];
		if (leaves) noteLeaving(hook);
		const result = await attempt(async () => await leaveRegistration(hook));
		// In an outage that can take longer than the grace, which an edit must still have.
		if (leaves) noteLeaving(hook);
		if (result.ok) return true;
		if (leaves && !clearsUp) memory.lostLeads.noteFailedLeaving({ webhookId, since });
		// After a throw n8n tries again with the route down, which in an outage takes long. When clearing
		// up it keeps the route, and takes the next publish for done without calling any hook.
		if (!clearsUp && !result.problem.facts.isTransient) throw result.problem;
		context.logger.warn(
			`Partner Center ${hook.self.isTest ? 'test' : 'trigger'} could not leave the registration. ${result.problem.summary}`,
		);
		return false;
	});
}
