import { daysBetween } from '../../../plumbing/common/days';
import { exceeds, judge, type JudgedDay, type Jump } from './baseline';
import { PARTIAL, WEEK, wholeDaysOf, type Calendar, type DayTotal } from './days';
import type { CustomerMemory } from './memory';

/** The highest new day of one jump. */
export interface Peak extends JudgedDay {
	/** Null while the days after it are partial or missing. */
	isOver?: boolean | null;
	calmAgain?: DayTotal;
}

export interface Verdict {
	/** Null when there is no day to compare with. */
	hasJumped: boolean | null;
	peak: Peak;
	/** The other new jumps. */
	others: Peak[];
	/** Why a peak that meets both thresholds is no news. */
	excuse?: 'weekly' | 'old';
	/** A new day could not be judged. */
	isInDoubt?: boolean;
}

const highestOf = (days: JudgedDay[]): JudgedDay =>
	days.reduce((highest, one) => (one.subtotal.compare(highest.subtotal) >= 0 ? one : highest));

function withCourse(peak: JudgedDay, days: JudgedDay[], jump: Jump, calendar: Calendar): Peak {
	const last = days.findLast(({ since }) => since === peak.since) as JudgedDay;
	const isHigh = ({ subtotal }: DayTotal): boolean =>
		exceeds(subtotal, peak.baseline?.usual ?? subtotal, jump);
	const calmAgain = wholeDaysOf(days, calendar.today).find(
		(one) => one.day > last.day && !isHigh(one),
	);
	const goesOn =
		days.every((one) => one.day <= last.day || isHigh(one)) &&
		days[days.length - 1].day >= (calendar.latestDay ?? '');
	return { ...peak, calmAgain, isOver: calmAgain ? true : goesOn ? false : null };
}

/** `own` are one customer's days, oldest first, so that no line of another customer sways its verdict. */
export function verdictOn(
	own: DayTotal[],
	jump: Jump,
	calendar: Calendar,
	memory: CustomerMemory,
): Verdict {
	const days = judge(memory.withEarlierDays(own), jump, calendar);
	const [newest, recent] = [
		days[days.length - 1],
		days.slice(-Math.min(PARTIAL.newest, own.length)),
	];
	const isCurrent = daysBetween(newest.day, calendar.latestDay ?? newest.day) <= WEEK;
	const fresh = days
		.slice(-own.length)
		.filter((one) => memory.isNew(one.day) ?? (isCurrent && recent.includes(one)));
	// A few first days may have been a weekend. What was told against them is not told again after a week.
	const isOutgrown = ({ since = '', baseline }: JudgedDay): boolean =>
		!newest.since &&
		days.length > WEEK &&
		(baseline?.days.length ?? 0) < WEEK &&
		memory.isNew(since) === false;
	const jumped = fresh.filter((one) => one.since && !isOutgrown(one));
	memory.note(days, calendar.today);

	const [peak, ...others] = [...new Set(jumped.map(({ since }) => since))]
		.map((first) =>
			withCourse(highestOf(jumped.filter(({ since }) => since === first)), days, jump, calendar),
		)
		.sort((one, other) => other.subtotal.compare(one.subtotal));
	if (peak) return { hasJumped: true, peak, others };

	const compared = recent.filter(({ baseline }) => baseline);
	if (compared.length === 0)
		return { hasJumped: null, peak: newest, others, isInDoubt: fresh.length > 0 };
	const calm = highestOf(compared);
	const isHigh = calm.baseline && exceeds(calm.subtotal, calm.baseline.usual, jump);
	return {
		hasJumped: false,
		peak: calm,
		others,
		excuse: calm.since ? 'old' : isHigh ? 'weekly' : undefined,
	};
}
