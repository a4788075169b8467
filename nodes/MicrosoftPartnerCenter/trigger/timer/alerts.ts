import { Problem } from '../../common/problem';
import { DAY } from '../../common/time';

export const CHECKS_UNTIL_AN_OUTAGE_COUNTS = 3;
const OUTAGE = 'outage';

export interface CheckFailure {
	/** What the user is without, e.g. "The trigger could not catch up". */
	consequence: string;
	problem: Problem;
}

/** Decides what is reported: each condition once, and again each day that it lasts. */
export class Alerts {
	private readonly conditions = new Map<string, { checks: number; reportedAt: number }>();

	/** Takes the failures of one check, and gives those to report now. */
	due(failures: CheckFailure[], now: number): Problem[] {
		const current = new Map<string, CheckFailure>();
		for (const failure of failures) {
			const key = failure.problem.facts.isTransient ? OUTAGE : failure.problem.message;
			if (!current.has(key)) current.set(key, failure);
		}
		// An outage hides the other conditions, and does not end them.
		if (!current.has(OUTAGE)) {
			for (const key of this.conditions.keys()) if (!current.has(key)) this.conditions.delete(key);
		}

		return [...current].flatMap(([key, { consequence, problem }]) => {
			const condition = this.conditions.get(key) ?? { checks: 0, reportedAt: -Infinity };
			this.conditions.set(key, condition);
			condition.checks++;
			const isEarly = key === OUTAGE && condition.checks < CHECKS_UNTIL_AN_OUTAGE_COUNTS;
			if (isEarly || now - condition.reportedAt < DAY) return [];
			condition.reportedAt = now;
			return new Problem(`${consequence}. ${problem.message}`, problem.cure, problem.facts);
		});
	}
}
