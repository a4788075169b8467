import type { IHookFunctions } from 'n8n-workflow';

import { attempt, unwrap } from '../../plumbing/common/problem';
import { withOneLineErrors } from '../../plumbing/n8n/nodeErrors';
import type { Process } from '../environment';
import { routesFrom } from '../ownAddress';
import { requestSample } from '../sample';
import { parseTrust } from '../signature/trust';
import { leave } from './leaving';
import { register, type RunningTrigger } from './ownRegistration';
import { publish, resume } from './publishing';
import { readHook, runningTriggerOf } from './readHook';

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
			ownProcess.memory.refusedPublishes.add(hook.environment.triggerId);
			await publish(hook);
			ownProcess.memory.refusedPublishes.delete(hook.environment.triggerId);
		}
		return true;
	});
}

export async function stopListening(
	context: IHookFunctions,
	ownProcess: Process,
): Promise<boolean> {
	return await withOneLineErrors(context.getNode(), async () => {
		const hook = readHook(context, ownProcess);
		const clearsUp =
			hook.self.isTest || ownProcess.memory.refusedPublishes.delete(hook.environment.triggerId);
		const result = await leave(hook);
		if (result.ok) return true;
		// After a throw n8n tries again with the route down, which in an outage takes long. When clearing
		// up it keeps the route, and takes the next publish for done without calling any hook.
		if (!clearsUp && !result.problem.facts.isTransient) throw result.problem;
		context.logger.warn(
			`Partner Center ${hook.self.isTest ? 'test' : 'trigger'} could not leave the registration. ${result.problem.summary}`,
		);
		return false;
	});
}
