import { Problem } from '../../common/problem';
import { SECOND } from '../../common/time';
import { systemClock } from '../../host/systemClock';
import { urlOf } from '../../registration/address';
import { inspect, type Finding } from '../../registration/inspect';
import type { TriggerKey } from '../../registration/roster';
import { isUnreachable, type Reach } from '../../relay/ownRoutes';
import type { CheckRound } from './checkRound';
import { cannotReachItself, routesFrom } from '../ownAddress';
import {
	dependenciesOf,
	asJoining,
	register,
	requirePublicAddress,
	type RunningTrigger,
} from './ownRegistration';
import type { Publication } from '../state/savedState';

/** Long enough for a trigger that is set to Share to have its turn in the same round. */
const TIME_FOR_A_SHARER = 2 * SECOND;

export interface Check {
	round: CheckRound;
	/** The check keeps it up to date. */
	publication: Publication;
	isCancelled?: () => boolean;
}

/** Two systems that both replace would fight for ever, so only publishing may. */
export function withoutReplace(trigger: RunningTrigger): RunningTrigger {
	const { settings } = trigger;
	return settings.ifRegisteredElsewhere === 'replace'
		? { ...trigger, settings: { ...settings, ifRegisteredElsewhere: 'stop' } }
		: trigger;
}

async function inspectAndMend(trigger: RunningTrigger, check: Check): Promise<Finding> {
	const { environment, settings, self } = trigger;
	const { round, publication, isCancelled } = check;
	const client = await round.once('client', async () => await environment.connect());
	requirePublicAddress(self, client);
	const dependencies = dependenciesOf(trigger, client);
	const routes = routesFrom(environment, self, settings);
	const probe = async (trigger: TriggerKey): Promise<Reach> =>
		await round.once(
			`${routes.root} ${trigger.webhookId}`,
			async () => await routes.probe(trigger),
		);

	const current = await round.once('registration', async () => await dependencies.store.read());
	const finding = await inspect(current, asJoining(trigger, publication.eventNames), {
		isGone: async (trigger) => (await probe(trigger)).state === 'gone',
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

	if (finding.kind === 'mustJoin') {
		const joined = await register(trigger, { couldRelay: finding.couldRelay, isCancelled });
		round.replace('registration', joined.after);
		publication.eventNames = joined.eventNames;
	}
	for (const trigger of finding.kind === 'well' ? finding.relaysTo : []) {
		const reach = await probe(trigger);
		if (reach.state === 'received' || !isUnreachable(reach)) continue;
		const { message, cure } = cannotReachItself(routes, reach);
		throw new Problem(message, cure, { isTransient: true });
	}
	return finding;
}

/** Mends the registration where it is this n8n's to mend, and throws what it cannot. */
export async function checkAndMendRegistration(
	trigger: RunningTrigger,
	check: Check,
): Promise<void> {
	const look = async (): Promise<Finding> =>
		await check.round.mutex.runExclusive(async () => await inspectAndMend(trigger, check));
	if ((await look()).kind !== 'heldByAnother') return;
	await systemClock.sleep(TIME_FOR_A_SHARER);
	const finding = await look();
	if (finding.kind === 'heldByAnother') throw finding.problem;
}
