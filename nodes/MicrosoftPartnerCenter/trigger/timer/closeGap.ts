import { Problem } from '../../plumbing/common/problem';
import { MINUTE, minuteInWords, SECOND } from '../../plumbing/common/time';
import { missesNothingUnseen } from '../deliveryReports';
import type { Settings } from '../settings';
import { MAY_MISS, reportOf, type Report } from '../state/errand';
import { load } from '../state/savedState';
import type { Checker } from './check';
import type { Timer } from './timer';

const TRY_EVERY = 10 * SECOND;

function gapReport(from: number, to: number, { catchUp }: Settings): Report {
	// Both are cut to the minute, so the end is put off by one.
	const span = `from ${minuteInWords(from)} to ${minuteInWords(to + MINUTE)}`;
	return reportOf(
		new Problem(
			`${MAY_MISS} ${span}. For some of that time, the registration at Partner Center did not lead to this trigger. It does again now`,
			`Look up what changed in that time with Audit Record > Get Many and Invoice > Get Many${catchUp ? ", unless 'Catch Up' recovers all of this trigger's events" : ''}.`,
		),
	);
}

/** Mends the registration as soon as Partner Center answers, and gives the report of the gap, whatever its cause. */
export async function closeGap(timer: Timer, checker: Checker): Promise<Report | undefined> {
	const { environment, settings } = timer;
	const { webhookId, credentialId, clock, memory } = environment;
	for (;;) {
		// An edit that is under way ends meanwhile.
		await clock.sleep(TRY_EVERY);
		if (!memory.gaps.has(webhookId) || timer.isStopped()) return undefined;
		if (timer.awaitsHook()) continue;
		const round = memory.round(`${credentialId} in a gap`, Math.floor(clock.now() / TRY_EVERY));
		const mended = await checker.mendRegistration(round);
		const publication = load(environment, 'publication');
		if (mended?.ok && publication && memory.gaps.has(webhookId) && !timer.isStopped()) {
			const report = gapReport(memory.gaps.heardAt(publication), clock.now(), settings);
			memory.gaps.close(webhookId);
			memory.gaps.noteHeard(webhookId, clock.now());
			return missesNothingUnseen(settings) ? undefined : report;
		}
		// The timed check reports what does not pass by itself.
		if (!mended || (!mended.ok && !mended.problem.facts.isTransient)) return undefined;
	}
}
