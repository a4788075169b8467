import type { IHookFunctions } from 'n8n-workflow';

import type { ApiClient } from '../api/client';
import { PARTNER_CENTER } from '../api/clouds';
import { INTERACTIVE_RETRIES } from '../api/retries';
import { attempt, Problem, unwrap } from '../common/problem';
import { withoutSecrets } from '../common/urls';
import { ALL_EVENTS } from '../events/selection';
import { connect, credentialIdOf } from '../host/connect';
import { withOneLineErrors } from '../host/nodeErrors';
import { systemClock } from '../host/systemClock';
import type { Change } from '../registration/change';
import { join, leave, type Dependencies } from '../registration/membership';
import { ownRoster, type Trigger } from '../registration/plan';
import { isOutOfReach } from '../registration/reachability';
import { fetchEventTypes, registrationStore } from '../registration/registrationApi';
import { isLive, isSame } from '../registration/roster';
import type { OwnRoutes } from '../relay/ownRoutes';
import { cannotReachItself, identify, routesFrom } from './ownAddress';
import { sharedConfirmations } from './processState';
import { requestSample } from './sample';
import { managesRegistration, readSettings, testsWithSample } from './settings';

function isRestart(context: IHookFunctions): boolean {
	return ['init', 'leadershipChange'].includes(context.getActivationMode());
}

function dependencies(client: ApiClient, routes: OwnRoutes): Dependencies {
	return {
		store: registrationStore(client),
		clock: systemClock,
		isGone: async (member) => (await routes.probe(member)).state === 'gone',
	};
}

function noteChange(context: IHookFunctions, { after }: Change): void {
	sharedConfirmations.note(credentialIdOf(context, PARTNER_CENTER) ?? '', after);
}

function logReplacement(context: IHookFunctions, self: Trigger, { before, after }: Change): void {
	if (!before || ownRoster(before, self) || ownRoster(after, self)?.roster.shared) return;
	context.logger.warn(
		`Partner Center trigger replaced the registration of ${withoutSecrets(before.url)}, which had the events ${before.events.join(', ')}`,
	);
}

async function register(context: IHookFunctions): Promise<void> {
	const settings = readSettings(context);
	const self = identify(context);
	if (self.isTest && settings.testsWithSample) return await requestSample(context, self, settings);
	if (!managesRegistration(context)) return;

	const client = await connect(context, PARTNER_CENTER, INTERACTIVE_RETRIES);
	if (isOutOfReach(self.root, client.settings.endpoint)) {
		throw new Problem(
			`Partner Center cannot send events to ${self.root}, which is not a public address`,
			"Set n8n's WEBHOOK_URL to its public https address, or to a tunnel's. To build the workflow meanwhile, set 'Test With' to Sample Event.",
		);
	}

	const routes = routesFrom(context, self, settings);
	const reach = await routes.probe(self);
	if (reach.state !== 'received') {
		const problem = cannotReachItself(routes, reach.reason);
		if (settings.relayBaseUrl) throw problem;
		// A lone trigger relays nothing. Joining refuses if there are others.
		context.logger.warn(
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
	noteChange(context, change);
	logReplacement(context, self, change);
}

async function isOnRoster(context: IHookFunctions): Promise<boolean> {
	if (!managesRegistration(context)) return true;
	const self = identify(context);
	const client = await connect(context, PARTNER_CENTER, INTERACTIVE_RETRIES);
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
	const result = await attempt(async () => await isOnRoster(context));
	return result.ok ? result.value : keepListening(context, result.problem);
}

/** n8n removes the route of a trigger that throws, which at a restart would lose events. */
export async function startListening(context: IHookFunctions): Promise<boolean> {
	return await withOneLineErrors(context.getNode(), async () => {
		const result = await attempt(async () => await register(context));
		if (!result.ok && isRestart(context)) return keepListening(context, result.problem);
		unwrap(result);
		return true;
	});
}

async function unregister(context: IHookFunctions, self: Trigger): Promise<void> {
	if (!managesRegistration(context) || (self.isTest && testsWithSample(context))) return;
	if (!credentialIdOf(context, PARTNER_CENTER)) return;
	const client = await connect(context, PARTNER_CENTER, INTERACTIVE_RETRIES);
	if (isOutOfReach(self.root, client.settings.endpoint)) return;
	const routes = routesFrom(context, self, readSettings(context));
	noteChange(context, await leave(self, dependencies(client, routes)));
}

export async function stopListening(context: IHookFunctions): Promise<boolean> {
	return await withOneLineErrors(context.getNode(), async () => {
		const self = identify(context);
		const result = await attempt(async () => await unregister(context, self));
		// n8n tries an unpublish again when it throws, but would leave a test's route behind.
		if (result.ok || !self.isTest) unwrap(result);
		else
			context.logger.warn(
				`Partner Center test could not leave the registration. ${result.problem.summary}`,
			);
		return result.ok;
	});
}
