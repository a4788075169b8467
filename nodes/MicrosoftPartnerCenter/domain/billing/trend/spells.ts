import { daysBetween } from '../../../plumbing/common/days';
import { exactSum } from '../decimalSum';
import { Fraction } from '../fraction';

/** After this many days, a new level is the usual. It is also how many days the usual is taken from. */
export const USUAL_DAYS = 14;
const FEWEST_DAYS = 3;
const WEEK = 7;

export type DayTotal = { day: string; subtotal: number };

export interface Jump {
	timesUsual: number;
	aboveUsual: number;
}

/** What a day is compared with. */
export interface Baseline {
	usual: number;
	/** The days that it was taken from. */
	days: DayTotal[];
	/** With less than a week, a weekday may be compared with a weekend, so the highest day counts. */
	highest?: number;
}

/** Days in a row that have all jumped against what came before the first. */
export interface Spell {
	baseline: Baseline;
	days: DayTotal[];
}

export interface Judgment {
	spells: Spell[];
	/** Each day that could be judged, with what it was compared with. */
	baselines: Map<string, Baseline>;
}

function median(amounts: number[]): number {
	const sorted = [...amounts].sort((one, other) => one - other);
	return exactSum([sorted[(sorted.length - 1) >> 1], sorted[sorted.length >> 1]]) / 2;
}

function baselineOf(days: DayTotal[]): Baseline {
	const amounts = days.map(({ subtotal }) => subtotal);
	return {
		usual: median(amounts),
		days,
		...(days.length < WEEK && { highest: Math.max(...amounts) }),
	};
}

/** Credits can make a usual day negative, and spending nothing is no jump over that. */
function exceeds(amount: number, level: number, { timesUsual, aboveUsual }: Jump): boolean {
	const floor = Math.max(level, 0);
	return (
		amount > floor &&
		Fraction.of(floor).plus(aboveUsual).isAtMost(amount) &&
		Fraction.of(floor).times(timesUsual).isAtMost(amount)
	);
}

/** A job that runs each week is no jump. One spike a week ago is no excuse, so the lower of the last two counts. */
function levelOfWeekday(day: string, earlier: DayTotal[]): number {
	const same = earlier.filter((one) => daysBetween(one.day, day) % WEEK === 0).slice(-2);
	return same.length > 0 ? Math.min(...same.map(({ subtotal }) => subtotal)) : 0;
}

/**
 * Goes through one customer's days, oldest first. A day that it does not have is not known, and counts for
 * nothing. `standIn` gives a baseline where its own days are too few.
 */
export function judge(
	days: DayTotal[],
	jump: Jump,
	standIn: (own: DayTotal[], day: string) => Baseline | undefined,
): Judgment {
	const { spells, baselines }: Judgment = { spells: [], baselines: new Map() };
	const jumped = new Set<DayTotal>();
	let open: Spell | undefined;

	function hasJumped(one: DayTotal, { usual, highest = usual }: Baseline, since: string): boolean {
		return (
			exceeds(one.subtotal, Math.max(usual, highest), jump) &&
			exceeds(
				one.subtotal,
				levelOfWeekday(
					one.day,
					days.filter(({ day }) => day < since),
				),
				jump,
			)
		);
	}

	function baselineBefore(index: number): Baseline | undefined {
		const { day } = days[index];
		const own = days
			.slice(0, index)
			.filter((one) => !jumped.has(one) || daysBetween(one.day, day) > USUAL_DAYS)
			.slice(-USUAL_DAYS);
		const other = own.length < WEEK ? standIn(own, day) : undefined;
		if (other || own.length === 0) return other;
		const baseline = baselineOf(own);
		// One or two days may be a weekend. They are a baseline only for a rise that outlasts the working week.
		const following = days.slice(index, index + WEEK - 1);
		const outlasts = (): boolean =>
			following.length === WEEK - 1 && following.every((one) => hasJumped(one, baseline, day));
		return own.length >= FEWEST_DAYS || outlasts() ? baseline : undefined;
	}

	for (const [index, one] of days.entries()) {
		if (open && daysBetween(open.days[0].day, one.day) >= USUAL_DAYS) {
			jumped.clear();
			open = undefined;
		}
		const baseline = open?.baseline ?? baselineBefore(index);
		if (!baseline) continue;
		baselines.set(one.day, baseline);
		if (!hasJumped(one, baseline, open?.days[0].day ?? one.day)) open = undefined;
		else {
			if (!open) spells.push((open = { baseline, days: [] }));
			open.days.push(one);
			jumped.add(one);
		}
	}
	return { spells, baselines };
}
