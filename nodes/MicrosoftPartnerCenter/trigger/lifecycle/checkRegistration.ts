import { Problem } from '../../plumbing/common/problem';
import { SECOND } from '../../plumbing/common/time';
import { routesFrom } from '../ownAddress';
import { urlOf } from '../registration/address';
import { inspect, type Finding } from '../registration/inspect';
import type { ListedTrigger } from '../registration/roster';
import type { CheckRound } from '../state/checkRound';
import type { Publication } from '../state/savedState';
import { withRegistration } from '../state/tenancy';
import {
	asJoining,
	dependenciesOf,
	register,
	requirePublicAddress,
	type RunningTrigger,
} from './ownRegistration';

/** Long enough for a trigger that is set to Share to have its turn in the same round. */
const TIME_FOR_A_SHARER = 2 * SECOND;

export interface Check {
	round: CheckRound;
	/** The check keeps it up to date. */
	publication: Publication;
	isCancelled?: () => boolean;
}

/** Two systems that both replace would fight for ever, so only publishing may. */
function withoutReplace(trigger: RunningTrigger): RunningTrigger {
	const { settings } = trigger;
	return settings.ifRegisteredElsewhere === 'replace'
		? { ...trigger, settings: { ...settings, ifRegisteredElsewhere: 'stop' } }
		: trigger;
}

async function inspectAndMend(
	trigger: RunningTrigger,
	check: Check,
	hasJoined: boolean,
): Promise<Finding> {
	const { environment, settings, self } = trigger;
	const { round, publication, isCancelled } = check;
	const client = await round.client(environment);
	requirePublicAddress(self, client);
	const dependencies = dependenciesOf(trigger, client);
	const routes = routesFrom(environment, self, settings);

	const joining = asJoining(trigger, publication.eventNames);
	let current = await round.once('registration', async () => await dependencies.store.read());
	const finding = await inspect(current, joining, {
		isGone: async (other) => (await round.probe(routes, other)).state === 'gone',
		async isAnotherN8n(address) {
			const isAnother = await round.once(
				urlOf(address),
				async () => await dependencies.isAnotherN8n(address),
			);
			// This n8n is a copy of that one, and must not take its place when it is down one day.
			if (isAnother) self.knownRoots = self.knownRoots?.filter((root) => root !== address.root);
			return isAnother;
		},
	});

	// After an edit, the roster can list the trigger with more events than it wants now.
	if (finding.kind === 'mustJoin' || (finding.kind === 'well' && publication.mustJoin)) {
		const couldRelay = finding.kind === 'mustJoin' && finding.couldRelay;
		const reliesOn = hasJoined ? joining.eventNames : undefined;
		const joined = await register(trigger, { couldRelay, isCancelled, reliesOn });
		current = joined.after;
		round.replace('registration', current);
		publication.eventNames = joined.eventNames;
	}
	environment.memory.gaps.noteRegistration(current);
	Object.assign(publication, withRegistration(publication, current), { mustJoin: undefined });
	return finding;
}

/**
 * Mends the registration where it is this n8n's to mend, and throws what it cannot.
 * Gives the triggers that this one relays to.
 */
export async function checkAndMendRegistration(
	trigger: RunningTrigger,
	check: Check,
): Promise<ListedTrigger[]> {
	const { clock, memory, webhookId } = trigger.environment;
	const [startedAt, hasJoined] = [clock.now(), check.publication.heardAt !== undefined];
	check.publication.heardAt ??= startedAt;
	const look = async (): Promise<Finding> =>
		await check.round.mutex.runExclusive(
			async () => await inspectAndMend(withoutReplace(trigger), check, hasJoined),
		);
	let finding = await look();
	if (finding.kind === 'heldByAnother') {
		await clock.sleep(TIME_FOR_A_SHARER);
		finding = await look();
	}
	if (finding.kind !== 'heldByAnother') {
		memory.gaps.noteHeard(webhookId, startedAt);
		return finding.kind === 'well' ? finding.relaysTo : [];
	}
	const { message, cure } = finding.problem;
	throw trigger.settings.ifRegisteredElsewhere === 'replace'
		? new Problem(
				message,
				`${cure} Replace acts only when you unpublish and publish in the editor.`,
			)
		: finding.problem;
}
