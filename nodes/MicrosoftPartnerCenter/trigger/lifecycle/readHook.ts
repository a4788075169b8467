import type { IHookFunctions } from 'n8n-workflow';

import { readEnvironment, type Environment, type Process } from '../environment';
import { instanceHash, ownAddress } from '../ownAddress';
import { TEST_ENDPOINT } from '../registration/address';
import type { OwnTrigger } from '../registration/plan';
import { parseSettings } from '../settings';
import { load, type Publication } from '../state/savedState';
import type { RunningTrigger } from './ownRegistration';

const REMEMBERED_ROOTS = 5;

export interface Hook {
	environment: Environment;
	self: OwnTrigger;
	/** Absent for a test and a first publish. */
	previous?: Publication;
	/** n8n is bringing a published trigger back. Nobody is there to see an error. */
	isResuming: boolean;
}

export function readHook(context: IHookFunctions, ownProcess: Process): Hook {
	const environment = readEnvironment(context, ownProcess);
	const address = ownAddress(context.getNodeWebhookUrl('default'), environment);
	// `delete` is not told that it ends a test, and n8n's test endpoint can be renamed.
	const { staticData } = environment;
	if (context.getMode() === 'manual') staticData.testEndpoint = address.endpoint;
	const isTest = address.endpoint === TEST_ENDPOINT || address.endpoint === staticData.testEndpoint;

	const previous = isTest ? undefined : load(environment, 'publication');
	const roots = new Set([address.root, ...(previous?.self.knownRoots ?? [])]);
	const knownRoots = [...roots].slice(0, REMEMBERED_ROOTS);
	const mode = context.getActivationMode();
	// n8n's reconciling arrives as an update too, but without a `delete` before it.
	const isReconciling = mode === 'update' && previous !== undefined && !previous.leftAt;
	return {
		environment,
		self: { ...address, isTest, instance: instanceHash(environment), knownRoots },
		previous,
		isResuming: isReconciling || mode === 'init' || mode === 'leadershipChange',
	};
}

/** Gives whether a later hook of the trigger has begun, after which this one must change nothing more. */
export function beginHook({ environment: { memory, triggerId }, self }: Hook): () => boolean {
	if (self.isTest) return () => false;
	const mark = Symbol();
	memory.newestHooks.set(triggerId, mark);
	return () => memory.newestHooks.get(triggerId) !== mark;
}

export function runningTriggerOf({ environment, self }: Hook): RunningTrigger {
	return { environment, self, settings: parseSettings(environment.parameters) };
}
