import { overloadReport } from '../deliveryReports';
import type { Environment } from '../environment';
import { parseSettings } from '../settings';
import type { Errand, Report } from '../state/errand';
import type { KeyStore, KnownKeys } from '../state/knownKeys';
import type { LostEvent } from '../state/turnedAway';

/** Asking the store pushes older keys out, so of a larger loss the rest counts as not recovered. */
const MOST_KEYS_ASKED = 500;

async function notRecovered(
	lost: LostEvent[],
	keys: KnownKeys,
	store: KeyStore,
): Promise<LostEvent[]> {
	const open = lost.filter(({ recoveryKey = '' }) => !keys.has(recoveryKey));
	// In queue mode, another process may have run the recovered event.
	const asked = open.slice(0, MOST_KEYS_ASKED).flatMap(({ recoveryKey }) => recoveryKey ?? []);
	const recovered = await keys.record(asked, store);
	return open.filter(({ recoveryKey = '' }) => !recovered.has(recoveryKey));
}

/**
 * The report that an errand comes to, if any. The store shows what Catch Up has recovered or another
 * process has reported. A retry by hand gets no store, and so always reports. Asking the store also
 * records the keys, and Retry On Fail would then find them, so the first decision is written into the errand.
 */
export async function dueReport(
	errand: Errand,
	environment: Environment,
	store?: KeyStore,
): Promise<Report | undefined> {
	const { keys } = environment.memory.repeatFilter(environment.triggerId);
	if (errand.turnedAway && !errand.failure) {
		const settings = parseSettings(environment.parameters);
		const lost =
			store && settings.catchUp
				? await notRecovered(errand.turnedAway, keys, store)
				: errand.turnedAway;
		const since = Math.min(...errand.turnedAway.map(({ at, firstAt = at }) => firstAt));
		if (lost.length > 0) errand.failure = overloadReport(lost, settings, since);
	}
	const { onceKey } = errand.failure ?? {};
	if (!onceKey || !store) return errand.failure;
	delete errand.failure?.onceKey;
	return (await keys.record([onceKey], store)).has(onceKey) ? undefined : errand.failure;
}
