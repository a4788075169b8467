import { Problem } from '../../plumbing/common/problem';
import { MINUTE, minuteInWords, SECOND } from '../../plumbing/common/time';
import { missesNothingUnseen } from '../deliveryReports';
import type { Settings } from '../settings';
import type { Report } from '../state/errand';
import { MAY_MISS, reportOf } from '../state/errand';
import type { LostLead } from '../state/lostLeads';
import { Checker } from './check';
import type { Timer } from './timer';

const TRY_EVERY = 10 * SECOND;

function deafReport({ since }: LostLead, now: number, { catchUp }: Settings): Report {
	// Both are cut to the minute, so the end is put off by one.
	const span = `from ${minuteInWords(since)} to ${minuteInWords(now + MINUTE)}`;
	return reportOf(
		new Problem(
			`${MAY_MISS} ${span}. The trigger that passed them on was unpublished, and could not hand the registration over. This trigger hears again now`,
			`Look up what changed in that time with Audit Record > Get Many and Invoice > Get Many${catchUp ? ", unless 'Catch Up' recovers all of this trigger's events" : ''}.`,
		),
	);
}

/** Mends the registration as soon as Partner Center answers, and gives the report of the time without a lead. */
export async function takeOver(
	{ environment, settings, isStopped }: Timer,
	checker: Checker,
): Promise<Report | undefined> {
	const { webhookId, credentialId, clock, memory } = environment;
	for (;;) {
		// An edit brings the lead back meanwhile.
		await clock.sleep(TRY_EVERY);
		const lost = memory.lostLeads.of(webhookId);
		if (!lost || isStopped()) return undefined;
		const round = memory.round(
			`${credentialId} without a lead`,
			Math.floor(clock.now() / TRY_EVERY),
		);
		const mended = await checker.mendRegistration(round);
		if (mended?.ok && memory.lostLeads.of(webhookId)) {
			memory.lostLeads.forget(webhookId);
			return missesNothingUnseen(settings) ? undefined : deafReport(lost, clock.now(), settings);
		}
		// The timed check reports what does not pass by itself.
		if (!mended || (!mended.ok && !mended.problem.facts.isTransient)) return undefined;
	}
}
