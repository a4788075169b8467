import { daysBetween } from '../../../plumbing/common/days';
import { Calendar } from './days';
import { RECENT_DAYS, TrendMemory } from './memory';
import type { Baseline, DayTotal, Jump, Spell } from './spells';
import { judge, USUAL_DAYS } from './spells';

const BARS = '▁▂▃▄▅▆▇█';
const WEEK = 7;

export interface Verdict {
	/** Null when there are too few days to tell. */
	hasJumped: boolean | null;
	peak: DayTotal;
	baseline?: Baseline;
	/** The spell that the peak is in, if it has jumped. */
	spell?: Spell;
	/** The first day after that spell. */
	calmAgain?: DayTotal;
	/** The customer's newest day. */
	newest: DayTotal;
}

export interface Judging {
	jump: Jump;
	calendar: Calendar;
	memory: TrendMemory;
	/** Names the customer and the currency. */
	key: string;
}

const highestOf = (days: DayTotal[]): DayTotal =>
	days.reduce((highest, one) => (one.subtotal >= highest.subtotal ? one : highest));

/** A customer who has no line in a week that the export has is new to Azure, and usually spends nothing. */
function asNewcomer(own: DayTotal[], day: string, calendar: Calendar): Baseline | undefined {
	const days = calendar.days.filter((one) => one < day).slice(-USUAL_DAYS);
	return own.length === 0 && days.length >= WEEK
		? { usual: 0, days: days.map((one) => ({ day: one, subtotal: 0 })) }
		: undefined;
}

/** `days` are one customer's own, oldest first, so that no line of another customer sways its verdict. */
export function verdictOnDays(days: DayTotal[], { jump, calendar, memory, key }: Judging): Verdict {
	const newest = days[days.length - 1];
	const { spells, baselines } = judge(
		days,
		jump,
		(own, day) => memory.baselineOf(key) ?? asNewcomer(own, day, calendar),
	);
	const recent = days.filter(({ day }) => daysBetween(day, newest.day) < RECENT_DAYS);
	const isCurrent = daysBetween(newest.day, calendar.latestDay ?? newest.day) <= WEEK;
	const isOpen = (one: DayTotal): boolean =>
		memory.isNew(key, one.day) ?? (isCurrent && recent.includes(one));
	memory.note(key, days, baselines.get(newest.day), calendar.today);

	const jumped = spells.flatMap((spell) => spell.days.filter(isOpen));
	if (jumped.length === 0) {
		const baseline = recent.map(({ day }) => baselines.get(day)).find(Boolean);
		return { hasJumped: baseline ? false : null, peak: highestOf(recent), baseline, newest };
	}
	// One that goes on matters more than a higher one that is over.
	const spell = spells.findLast((one) => one.days.some(isOpen)) as Spell;
	const last = spell.days[spell.days.length - 1];
	const peak = highestOf(spell.days.filter(isOpen));
	const isMature = daysBetween(spell.days[0].day, last.day) >= USUAL_DAYS - 1;
	return {
		hasJumped: true,
		peak,
		baseline: spell.baseline,
		spell,
		calmAgain: isMature ? undefined : calendar.filled(days).find(({ day }) => day > last.day),
		newest,
	};
}

export function sparkline(days: DayTotal[]): string {
	const amounts = days.slice(-USUAL_DAYS - RECENT_DAYS).map(({ subtotal }) => subtotal);
	const highest = Math.max(...amounts);
	return amounts
		.map((amount) => BARS[amount > 0 ? Math.round((amount / highest) * (BARS.length - 1)) : 0])
		.join('');
}
