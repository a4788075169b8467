import type { IHookFunctions } from 'n8n-workflow';

import type { ApiClient } from '../api/client';
import { attempt, Problem, unwrap } from '../common/problem';
import { withoutSecrets } from '../common/urls';
import { ALL_EVENTS } from '../events/selection';
import { withOneLineErrors } from '../host/nodeErrors';
import { systemClock } from '../host/systemClock';
import { TEST_ENDPOINT } from '../registration/address';
import type { Change } from '../registration/change';
import { join, leave, type Dependencies } from '../registration/membership';
import { ownRoster, type Trigger } from '../registration/plan';
import { isOutOfReach } from '../registration/reachability';
import { fetchEventTypes, registrationStore } from '../registration/registrationApi';
import { isLive, isSame } from '../registration/roster';
import type { OwnRoutes } from '../relay/ownRoutes';
import { readEnvironment, type Environment } from './environment';
import { cannotReachItself, instanceHash, ownAddress, routesFrom } from './ownAddress';
import { sharedConfirmations } from './processState';
import { requestSample } from './sample';
import { managesRegistration, parseSettings, testsWithSample } from './settings';

function isRestart(context: IHookFunctions): boolean {
	return ['init', 'leadershipChange'].includes(context.getActivationMode());
}

function identify(context: IHookFunctions, environment: Environment): Trigger {
	const address = ownAddress(context.getNodeWebhookUrl('default'), environment);
	// `delete` is not told that it ends a test, and n8n's test endpoint can be renamed.
	const notes = context.getWorkflowStaticData('node');
	if (context.getMode() === 'manual') notes.testEndpoint = address.endpoint;
	const isTest = address.endpoint === TEST_ENDPOINT || address.endpoint === notes.testEndpoint;
	return { ...address, isTest, instance: instanceHash(environment) };
}

function dependencies(client: ApiClient, routes: OwnRoutes): Dependencies {
	return {
		store: registrationStore(client),
		clock: systemClock,
		isGone: async (member) => (await routes.probe(member)).state === 'gone',
	};
}

function noteChange(environment: Environment, { after }: Change): void {
	sharedConfirmations.note(environment.credentialId ?? '', after);
}

function logReplacement(environment: Environment, self: Trigger, { before, after }: Change): void {
	if (!before || ownRoster(before, self) || ownRoster(after, self)?.roster.shared) return;
	environment.logger.warn(
		`Partner Center trigger replaced the registration of ${withoutSecrets(before.url)}, which had the events ${before.events.join(', ')}`,
	);
}

async function register(environment: Environment, self: Trigger): Promise<void> {
	const settings = parseSettings(environment.parameters);
	if (self.isTest && settings.testsWithSample)
		return await requestSample(routesFrom(environment, self, settings), self);
	if (!managesRegistration(environment.parameters)) return;

	const client = await environment.connect();
	if (isOutOfReach(self.root, client.settings.endpoint)) {
		throw new Problem(
			`Partner Center cannot send events to ${self.root}, which is not a public address`,
			"Set n8n's WEBHOOK_URL to its public https address, or to a tunnel's. To build the workflow meanwhile, set 'Test With' to Sample Event.",
		);
	}

	const routes = routesFrom(environment, self, settings);
	const reach = await routes.probe(self);
	if (reach.state !== 'received') {
		const problem = cannotReachItself(routes, reach.reason);
		if (settings.relayBaseUrl) throw problem;
		// A lone trigger relays nothing. Joining refuses if there are others.
		environment.logger.warn(
			`${problem.summary} Until then, only one Partner Center trigger can listen.`,
		);
	}

	const wantsAll = settings.events.includes(ALL_EVENTS);
	const joiner = {
		...self,
		wantsAll,
		eventNames: wantsAll ? await fetchEventTypes(client) : settings.events,
		canRelay: reach.state === 'received',
		ifRegisteredElsewhere: settings.ifRegisteredElsewhere,
	};
	const change = await join(joiner, dependencies(client, routes));
	noteChange(environment, change);
	logReplacement(environment, self, change);
}

async function isOnRoster(environment: Environment, self: Trigger): Promise<boolean> {
	if (!managesRegistration(environment.parameters)) return true;
	const client = await environment.connect();
	if (isOutOfReach(self.root, client.settings.endpoint)) return false;
	const own = ownRoster(await registrationStore(client).read(), self);
	return own?.roster.members.some((member) => isLive(member) && isSame(member, self)) ?? false;
}

function keepListening(context: IHookFunctions, problem: Problem): true {
	context.logger.warn(
		`Partner Center trigger keeps listening without checking its registration. ${problem.summary}`,
	);
	return true;
}

/** Outside a restart the answer is no: joining compares in full, and writes only what differs. */
export async function isRegistered(context: IHookFunctions): Promise<boolean> {
	if (!isRestart(context)) return false;
	const result = await attempt(async () => {
		const environment = readEnvironment(context);
		return await isOnRoster(environment, identify(context, environment));
	});
	return result.ok ? result.value : keepListening(context, result.problem);
}

/** n8n removes the route of a trigger that throws, which at a restart would lose events. */
export async function startListening(context: IHookFunctions): Promise<boolean> {
	return await withOneLineErrors(context.getNode(), async () => {
		const result = await attempt(async () => {
			const environment = readEnvironment(context);
			return await register(environment, identify(context, environment));
		});
		if (!result.ok && isRestart(context)) return keepListening(context, result.problem);
		unwrap(result);
		return true;
	});
}

async function unregister(environment: Environment, self: Trigger): Promise<void> {
	if (
		!managesRegistration(environment.parameters) ||
		(self.isTest && testsWithSample(environment.parameters))
	)
		return;
	if (!environment.credentialId) return;
	const client = await environment.connect();
	if (isOutOfReach(self.root, client.settings.endpoint)) return;
	const routes = routesFrom(environment, self, parseSettings(environment.parameters));
	noteChange(environment, await leave(self, dependencies(client, routes)));
}

export async function stopListening(context: IHookFunctions): Promise<boolean> {
	return await withOneLineErrors(context.getNode(), async () => {
		const environment = readEnvironment(context);
		const self = identify(context, environment);
		const result = await attempt(async () => await unregister(environment, self));
		// n8n tries an unpublish again when it throws, but would leave a test's route behind.
		if (result.ok || !self.isTest) unwrap(result);
		else
			context.logger.warn(
				`Partner Center test could not leave the registration. ${result.problem.summary}`,
			);
		return result.ok;
	});
}
