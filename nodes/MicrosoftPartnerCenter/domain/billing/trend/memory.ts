import { daysAfter, daysBetween } from '../../../plumbing/common/days';
import { isRow, parseJson } from '../../../plumbing/common/json';
import type { Baseline, DayTotal } from './spells';

/** Microsoft's newest days are often not whole, so each is judged again for this many days. */
export const RECENT_DAYS = 3;
/** A customer who has stopped spending gets no newer days. */
const WHOLE_AFTER_DAYS = 5;
const REMEMBERED_DAYS = 45;

/** What a published workflow keeps of a customer between runs: a day, the judged days before it as bits, and a baseline. */
type Note = [day: string, judged: number, usual?: number, highest?: number];
export type Notes = Record<string, Note | undefined>;

/** Tells the days that an earlier run has judged for good from those that are new. */
export class TrendMemory {
	private readonly before?: Notes;
	readonly notes: Notes = {};

	constructor(stored?: string) {
		const parsed = parseJson(stored ?? '');
		this.before = isRow(parsed) ? (parsed as Notes) : undefined;
	}

	/** Undefined in a first run, which cannot tell. */
	isNew(key: string, day: string): boolean | undefined {
		if (!this.before) return undefined;
		const [last, judged] = this.before[key] ?? [day, 0];
		const age = daysBetween(day, last);
		return age < REMEMBERED_DAYS && (age < 0 || Math.floor(judged / 2 ** age) % 2 === 0);
	}

	/** The last period can vanish once it is invoiced, and a customer's usual day would go with it. */
	baselineOf(key: string): Baseline | undefined {
		const [, , usual, highest] = this.before?.[key] ?? [];
		return usual === undefined ? undefined : { usual, highest, days: [] };
	}

	note(key: string, days: DayTotal[], baseline: Baseline | undefined, today: string): void {
		const newest = days[days.length - 1].day;
		const own = new Set(days.map(({ day }) => day));
		let judged = 0;
		for (let age = 0; age < REMEMBERED_DAYS; age++) {
			const day = daysAfter(today, -age);
			const isWhole = age > WHOLE_AFTER_DAYS || daysBetween(day, newest) >= RECENT_DAYS;
			if ((own.has(day) && isWhole) || this.isNew(key, day) === false) judged += 2 ** age;
		}
		const highest =
			baseline &&
			Math.max(
				baseline.highest ?? baseline.usual,
				...baseline.days.map(({ subtotal }) => subtotal),
			);
		this.notes[key] = baseline ? [today, judged, baseline.usual, highest] : [today, judged];
	}

	/** A customer who is missing from this run's export may be in the next. */
	toText(today: string): string {
		const kept = Object.entries(this.before ?? {}).filter(
			([, note]) => note && daysBetween(note[0], today) < REMEMBERED_DAYS,
		);
		return JSON.stringify({ ...Object.fromEntries(kept), ...this.notes });
	}
}
