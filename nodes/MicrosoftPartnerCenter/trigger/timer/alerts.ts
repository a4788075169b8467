import { Problem } from '../../plumbing/common/problem';
import { DAY, minuteInWords } from '../../plumbing/common/time';
import type { Report } from '../state/errand';
import { reportOf } from '../state/errand';

export const CHECKS_UNTIL_SILENCE_COUNTS = 3;
const OUTAGE = 'outage';

export interface CheckFailure {
	/** What the user is without, e.g. "The trigger could not catch up". */
	consequence: string;
	problem: Problem;
	/** Names a condition whose wording varies. */
	condition?: string;
	/** Something speaks against it for now, though it has not ended. */
	isInDoubt?: boolean;
}

/** Decides what is reported: each condition once, again each day that it lasts, and anew when it returns. */
export class Alerts {
	private readonly conditions = new Map<
		string,
		{ checks: number; since: number; reportedAt: number }
	>();

	/** `lastCheckAt` begins as the timer's start. A condition can have begun at any time after the last check without it. */
	constructor(private lastCheckAt: number) {}

	/** Takes the failures of one check, and gives those to report now. */
	due(failures: CheckFailure[], { startedAt, now }: { startedAt: number; now: number }): Report[] {
		const since = this.lastCheckAt;
		this.lastCheckAt = startedAt;
		const current = new Map<string, CheckFailure>();
		for (const failure of failures) {
			const { problem, condition = problem.facts.isTransient ? OUTAGE : problem.message } = failure;
			if (!current.has(condition)) current.set(condition, failure);
		}
		for (const [key, condition] of this.conditions) {
			if (current.has(key)) continue;
			// Deliveries go on while the API is down, so an API that comes and goes is one condition.
			if (key === OUTAGE) Object.assign(condition, { checks: 0, since: startedAt });
			// An outage hides the other conditions, and does not end them.
			else if (!current.has(OUTAGE)) this.conditions.delete(key);
		}

		return [...current].flatMap(([key, { consequence, problem, isInDoubt }]) => {
			const condition = this.conditions.get(key) ?? { checks: 0, since, reportedAt: -Infinity };
			this.conditions.set(key, condition);
			condition.checks = isInDoubt ? 0 : condition.checks + 1;
			const needed = problem.facts.isTransient ? CHECKS_UNTIL_SILENCE_COUNTS : 1;
			if (condition.checks < needed || now - condition.reportedAt < DAY) return [];
			condition.reportedAt = now;
			const message = `${consequence} since ${minuteInWords(condition.since)}. ${problem.message}`;
			return { ...reportOf(new Problem(message, problem.cure, problem.facts)), condition: key };
		});
	}
}
