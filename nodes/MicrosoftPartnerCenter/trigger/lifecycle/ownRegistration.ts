import { ALL_EVENTS } from '../../domain/events/selection';
import type { ApiClient } from '../../plumbing/api/client';
import { markOf } from '../../plumbing/api/tenant';
import { Problem } from '../../plumbing/common/problem';
import { withoutSecrets } from '../../plumbing/common/urls';
import type { Environment } from '../environment';
import { cannotReachItself, ownResponder, routesFrom } from '../ownAddress';
import type { RegistrationChange } from '../registration/converge';
import { findUnreached, listsTrigger } from '../registration/leadsTo';
import { join, leave, type Dependencies, type MembershipChange } from '../registration/membership';
import { ownRoster, type JoiningTrigger, type OwnTrigger } from '../registration/plan';
import { isOutOfReach } from '../registration/reachability';
import { fetchEventTypes, registrationStore } from '../registration/registrationApi';
import type { Settings } from '../settings';

export interface RunningTrigger {
	environment: Environment;
	settings: Settings;
	self: OwnTrigger;
}

export function dependenciesOf(
	{ environment, settings, self }: RunningTrigger,
	client: ApiClient,
): Dependencies {
	const routes = routesFrom(environment, self, settings);
	return {
		store: registrationStore(client),
		clock: environment.clock,
		turns: environment.memory.registrationTurns,
		isGone: async (trigger) => (await routes.probe(trigger)).state === 'gone',
		async isAnotherN8n(address) {
			const there = { ...address, isTest: false };
			const reach = await routesFrom(environment, there, {}).probe(there);
			if (reach.state === 'busy') {
				throw new Problem(
					`The n8n at ${address.root} holds the registration, and cannot answer now`,
					'Try again in a minute.',
					{ isTransient: true },
				);
			}
			return (
				reach.state === 'received' && reach.responder?.n8n !== ownResponder(environment, self).n8n
			);
		},
	};
}

export function asJoining(
	{ settings, self }: RunningTrigger,
	allEventNames: string[],
): JoiningTrigger {
	const wantsAll = settings.events.includes(ALL_EVENTS);
	return {
		...self,
		wantsAll,
		eventNames: wantsAll ? allEventNames : settings.events,
		canRelay: true,
		ifRegisteredElsewhere: settings.ifRegisteredElsewhere,
	};
}

export function requirePublicAddress({ root }: OwnTrigger, client: ApiClient): void {
	if (!isOutOfReach(root, client.settings.endpoint)) return;
	throw new Problem(
		`Partner Center cannot send events to ${root}, which is not a public address`,
		"Set n8n's N8N_WEBHOOK_URL (before 2.30, WEBHOOK_URL) to its public https address, or to a tunnel's. Without one, turn off the option 'Manage Registration' and turn on 'Catch Up'. To build the workflow meanwhile, set 'Test With' to Sample Event.",
	);
}

function noteChange(
	{ credentialId = '', memory }: Environment,
	{ after }: RegistrationChange,
): void {
	memory.sharedConfirmations.note(credentialId, after);
	memory.gaps.noteRegistration(after);
}

function logReplacement({ environment, self }: RunningTrigger, change: MembershipChange): void {
	const { before, after, wasOwn } = change;
	const own = ownRoster(after, self);
	if (!before || wasOwn || !own || own.roster.shared) return;
	environment.logger.warn(
		`Partner Center trigger replaced the registration of ${withoutSecrets(before.url)}, which had the events ${before.events.join(', ')}`,
	);
}

async function findRelayProblem({
	environment,
	settings,
	self,
}: RunningTrigger): Promise<Problem | undefined> {
	const routes = routesFrom(environment, self, settings);
	const reach = await routes.probe(self);
	if (reach.state === 'received' || reach.state === 'busy') return undefined;
	const problem = cannotReachItself(routes, reach);
	if (settings.relayBaseUrl) throw problem;
	// A lone trigger relays nothing. Joining refuses if there are others.
	environment.logger.warn(
		`${problem.summary} Until then, only one Partner Center trigger can listen.`,
	);
	return problem;
}

export interface Occasion {
	isCancelled?: () => boolean;
	onPause?: () => void;
	/** The trigger counts on the registration to lead to it with these events. */
	reliesOn?: string[];
	/** Its route is back only now, so as a lead it has passed nothing on. */
	wasAway?: boolean;
}

/** Every change of the registration begins by noting whom it did not lead to. */
function noteGaps(
	{ environment: { memory } }: RunningTrigger,
	{ reliesOn, wasAway }: Occasion,
): Dependencies['onFound'] {
	return ({ current, gone, now }, self) => {
		memory.gaps.note(findUnreached({ current, gone: wasAway ? [...gone, self] : gone }, self));
		if (reliesOn && !listsTrigger({ current, now }, self, reliesOn))
			memory.gaps.note({ webhookIds: [self.webhookId] });
	};
}

export async function register(
	trigger: RunningTrigger,
	{ couldRelay = false, ...occasion }: Occasion & { couldRelay?: boolean } = {},
): Promise<RegistrationChange & { eventNames: string[] }> {
	const { environment, settings, self } = trigger;
	const client = await environment.connect();
	if (!self.isTest) requirePublicAddress(self, client);
	const relayProblem = couldRelay ? undefined : await findRelayProblem(trigger);
	const all = settings.events.includes(ALL_EVENTS) ? await fetchEventTypes(client) : [];
	const joining = {
		...asJoining(trigger, all),
		tenantMark: markOf(client.settings.tenant),
		canRelay: !relayProblem,
		relayProblem,
		needsLead: isOutOfReach(self.root, client.settings.endpoint),
	};
	const change = await join(joining, {
		...dependenciesOf(trigger, client),
		isCancelled: occasion.isCancelled,
		onFound: noteGaps(trigger, occasion),
	});
	noteChange(environment, change);
	logReplacement(trigger, change);
	return { ...change, eventNames: joining.eventNames };
}

/** Before 2.5, n8n ends a copy that it refused to publish by the webhook id of the original. */
async function isCopy({ environment, settings, self }: RunningTrigger): Promise<boolean> {
	if (self.isTest) return false;
	const reach = await routesFrom(environment, self, settings).probe(self);
	const responder = reach.state === 'received' ? reach.responder : undefined;
	return responder !== undefined && responder.workflow !== ownResponder(environment, self).workflow;
}

export async function unregister(trigger: RunningTrigger, occasion: Occasion): Promise<void> {
	const { environment, self } = trigger;
	const client = await environment.connect();
	if (!self.isTest && isOutOfReach(self.root, client.settings.endpoint)) return;
	if (!occasion.reliesOn && (await isCopy(trigger))) return;
	const dependencies = {
		onPause: occasion.onPause,
		...dependenciesOf(trigger, client),
		isCancelled: occasion.isCancelled,
		onFound: noteGaps(trigger, occasion),
	};
	noteChange(environment, await leave(self, dependencies));
}
