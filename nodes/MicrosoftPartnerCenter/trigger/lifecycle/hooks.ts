import type { IHookFunctions } from 'n8n-workflow';

import { startCheckpoint, withExistingInvoices, type Checkpoint } from '../../catchUp/checkpoint';
import { listsOf } from '../../catchUp/lists';
import { recoverableAmong } from '../../catchUp/recoverable';
import { attempt, Problem, unwrap } from '../../common/problem';
import { MINUTE } from '../../common/time';
import { withOneLineErrors } from '../../host/nodeErrors';
import { TEST_ENDPOINT } from '../../registration/address';
import type { OwnTrigger } from '../../registration/plan';
import { GRACE } from '../../registration/roster';
import { parseTrust } from '../../signature/trust';
import { checkAndMendRegistration, withoutReplace } from './checkRegistration';
import { roundOf } from './checkRound';
import { readEnvironment, type Environment } from '../environment';
import { instanceHash, ownAddress, routesFrom } from '../ownAddress';
import { register, unregister, type RunningTrigger } from './ownRegistration';
import { requestSample } from '../sample';
import { load, save, type Publication } from '../state/savedState';
import { managesRegistration, parseSettings, testsWithSample } from '../settings';

const REMEMBERED_ROOTS = 5;

interface Hook {
	environment: Environment;
	self: OwnTrigger;
	/** Absent for a test, a first publish, and a workflow that version 0.1.0 published. */
	previous?: Publication;
	/** n8n is bringing a published trigger back. Nobody is there to see an error. */
	isResuming: boolean;
}

function readHook(context: IHookFunctions): Hook {
	const environment = readEnvironment(context);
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

function runningTriggerOf({ environment, self }: Hook): RunningTrigger {
	return { environment, self, settings: parseSettings(environment.parameters) };
}

/** An edit and a restart keep the starting point, and a longer unpublish does not. */
function checkpointFor({ previous, isResuming }: Hook, trigger: RunningTrigger): Checkpoint {
	const { environment, settings } = trigger;
	const now = Date.now();
	const continues = previous?.leftAt ? now - previous.leftAt < GRACE : isResuming;
	const eventNames = settings.catchUp ? recoverableAmong(settings.events) : [];
	return startCheckpoint(continues ? load(environment, 'checkpoint') : undefined, eventNames, now);
}

async function noteInvoices(checkpoint: Checkpoint, environment: Environment): Promise<Checkpoint> {
	return await withExistingInvoices(
		checkpoint,
		listsOf(async () => await environment.connect()),
	);
}

async function publish(hook: Hook): Promise<void> {
	const trigger = runningTriggerOf(hook);
	const { environment, settings, self } = trigger;
	if (settings.catchUp) {
		if (recoverableAmong(settings.events).length === 0) {
			throw new Problem(
				"'Catch Up' can recover none of the chosen events",
				'Turn it off, or add an event that the list marks as recoverable, such as Invoice Ready.',
			);
		}
		// Without a credential, this fails now and not at the first check.
		await environment.connect();
	}
	const checkpoint = await noteInvoices(checkpointFor(hook, trigger), environment);
	const eventNames = settings.managesRegistration ? (await register(trigger)).eventNames : [];
	save(environment, { publication: { at: Date.now(), self, eventNames }, checkpoint });
}

async function resume(hook: Hook): Promise<void> {
	const trigger = runningTriggerOf(hook);
	const { environment, self, previous } = hook;
	const publication = { at: Date.now(), self, eventNames: previous?.eventNames ?? [] };
	let checkpoint = checkpointFor(hook, trigger);
	const result = await attempt(async () => {
		checkpoint = await noteInvoices(checkpoint, environment);
		if (!trigger.settings.managesRegistration) return;
		const round = roundOf(`start ${environment.credentialId}`, Math.floor(Date.now() / MINUTE));
		// A workflow that was published from the command line gets its first hook here.
		await checkAndMendRegistration(previous ? withoutReplace(trigger) : trigger, {
			round,
			publication,
		});
	});
	save(environment, { publication, checkpoint });
	unwrap(result);
}

/** Never throws when resuming: n8n would remove the route, and events would be lost. */
export async function resumeIfPublished(context: IHookFunctions): Promise<boolean> {
	const hook = await attempt(async () => await Promise.resolve(readHook(context)));
	// Publishing compares in full, and writes only what differs.
	if (!hook.ok || !hook.value.isResuming) return false;
	const result = await attempt(async () => await resume(hook.value));
	if (!result.ok) {
		context.logger.warn(
			`Partner Center trigger keeps listening, and will check its registration again. ${result.problem.summary}`,
		);
	}
	return true;
}

async function startTest(trigger: RunningTrigger): Promise<void> {
	const { environment, settings, self } = trigger;
	if (settings.testsWithSample) await requestSample(routesFrom(environment, self, settings), self);
	else if (settings.managesRegistration) await register(trigger);
}

export async function startListening(context: IHookFunctions): Promise<boolean> {
	return await withOneLineErrors(context.getNode(), async () => {
		const hook = readHook(context);
		unwrap(parseTrust(hook.environment.parameters.options));
		await (hook.self.isTest ? startTest(runningTriggerOf(hook)) : publish(hook));
		return true;
	});
}

/** n8n also calls `delete` after each refused publish, which must not prolong the grace. */
function noteLeaving({ environment, previous }: Hook): void {
	const checkpoint = load(environment, 'checkpoint');
	if (!previous || previous.leftAt || !checkpoint) return;
	const now = Date.now();
	save(environment, { publication: { ...previous, at: now, leftAt: now }, checkpoint });
}

async function leaveRegistration(hook: Hook): Promise<void> {
	const { environment, self, previous } = hook;
	const { parameters, credentialId } = environment;
	if (!managesRegistration(parameters) || (self.isTest && testsWithSample(parameters))) return;
	if (!credentialId) return;
	await unregister(runningTriggerOf(hook), {
		wasPublished: previous !== undefined && !previous.leftAt,
	});
}

export async function stopListening(context: IHookFunctions): Promise<boolean> {
	return await withOneLineErrors(context.getNode(), async () => {
		const hook = readHook(context);
		noteLeaving(hook);
		const result = await attempt(async () => await leaveRegistration(hook));
		// n8n tries an unpublish again when it throws, but would leave a test's route behind.
		if (result.ok || !hook.self.isTest) unwrap(result);
		else
			context.logger.warn(
				`Partner Center test could not leave the registration. ${result.problem.summary}`,
			);
		return result.ok;
	});
}
