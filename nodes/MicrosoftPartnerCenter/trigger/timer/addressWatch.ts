import { Problem } from '../../plumbing/common/problem';
import { withoutSecrets } from '../../plumbing/common/urls';
import { cannotReachItself, routesFrom } from '../ownAddress';
import type { ListedTrigger } from '../registration/roster';
import { FOR_REPORTS, isUnreachable, type Reach } from '../relay/ownRoutes';
import type { CheckRound } from '../state/checkRound';
import type { Publication } from '../state/savedState';
import { CHECKS_UNTIL_SILENCE_COUNTS, type CheckFailure } from './alerts';
import type { Timer } from './timer';

type AddressFailure = Omit<CheckFailure, 'consequence'>;

function deadAddress(root: string): Problem {
	return new Problem(
		`n8n's public address ${withoutSecrets(root)} used to answer, and has not for ${CHECKS_UNTIL_SILENCE_COUNTS} checks`,
		"Check the tunnel or proxy in front of n8n, and its DNS name and TLS certificate. If the address has changed, set N8N_WEBHOOK_URL (before 2.30, WEBHOOK_URL) and restart n8n. Only 'Catch Up' recovers the events that are lost meanwhile. If events still arrive, a proxy refuses n8n's own requests: let them through.",
		{ isTransient: true },
	);
}

/** Probes one trigger's addresses at each check. The registration does not show a dead tunnel. */
export class AddressWatch {
	private lookedAt: number;

	constructor(private readonly timer: Timer) {
		this.lookedAt = timer.environment.clock.now();
	}

	/** Keeps `publication` up to date, and gives what is wrong. */
	async look(
		publication: Publication,
		relaysTo: ListedTrigger[],
		round: CheckRound,
	): Promise<AddressFailure[]> {
		const { environment, settings } = this.timer;
		const { self } = publication;
		const routes = routesFrom(environment, self, settings);
		// In queue mode, this is how a webhook process is asked for its reports.
		const own = routes.probe(self, FOR_REPORTS);
		const [reach] = await Promise.all([
			settings.relayBaseUrl ? routesFrom(environment, self, {}).probe(self) : own,
			own,
		]);
		const hasDeliveries =
			(environment.memory.lastDeliveries.get(self.webhookId) ?? 0) >= this.lookedAt;
		this.lookedAt = environment.clock.now();

		if (reach.state === 'received') publication.answeringRoot = self.root;
		const isSilent = isUnreachable(reach) || reach.state === 'gone';
		const hasFallenSilent = isSilent && publication.answeringRoot === self.root;
		// A proxy can refuse the probe and let Microsoft in. So only an answer ends the condition.
		const silence = hasFallenSilent
			? [{ problem: deadAddress(self.root), condition: 'silent address', isInDoubt: hasDeliveries }]
			: [];
		for (const other of relaysTo) {
			const relayed: Reach = await round.probe(routes, other);
			if (relayed.state === 'received' || !isUnreachable(relayed)) continue;
			const { message, cure } = cannotReachItself(routes, relayed);
			const advice =
				relayed.state === 'timedOut' && hasDeliveries
					? `If n8n is overloaded, that passes with the load. Otherwise: ${cure}`
					: cure;
			const problem = new Problem(message, advice, { isTransient: true });
			// A silent address explains this too.
			return [
				...silence,
				{ problem, condition: 'no relays', isInDoubt: hasFallenSilent && !hasDeliveries },
			];
		}
		return silence;
	}
}
