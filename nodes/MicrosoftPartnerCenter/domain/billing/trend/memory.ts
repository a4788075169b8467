import { daysAfter, daysBetween } from '../../../plumbing/common/days';
import { isRow, parseJson } from '../../../plumbing/common/json';
import { Money } from '../../../plumbing/common/money';
import { USUAL_DAYS, type JudgedDay } from './baseline';
import { wholeDaysOf, type DayTotal } from './days';

const REMEMBERED_DAYS = 45;
/** A jump of 14 days needs the 14 before it. */
const KEPT_AMOUNTS = 2 * USUAL_DAYS;

/**
 * What a published workflow keeps of a customer between runs: a day, the judged days before it as bits, and the
 * amounts of its last days by their age on that day. Format version 1 has the usual day in place of those.
 */
type Note = [day: string, judged: number, amounts?: Record<string, number> | number];
type Notes = Record<string, Note | undefined>;

export interface CustomerMemory {
	/** Whether no earlier run has judged the day for good. Undefined in a first run, which cannot tell. */
	isNew(day: string): boolean | undefined;
	/** The last period can vanish once it is invoiced, and a customer's usual day would go with it. */
	withEarlierDays(own: DayTotal[]): DayTotal[];
	note(days: JudgedDay[], today: string): void;
}

function daysIn([noted, , amounts = {}]: Note, firstOwn: string): DayTotal[] {
	const days: Array<[string, number]> =
		typeof amounts === 'number'
			? [[daysAfter(firstOwn, -1), amounts]]
			: Object.entries(amounts).map(([age, amount]) => [daysAfter(noted, -Number(age)), amount]);
	return days
		.filter(([day]) => day < firstOwn)
		.map(([day, amount]) => ({ day, subtotal: Money.of(amount) }))
		.reverse();
}

export class TrendMemory {
	private readonly before?: Notes;
	private readonly notes: Notes = {};

	constructor(stored?: string) {
		const parsed = parseJson(stored ?? '');
		this.before = isRow(parsed) ? (parsed as Notes) : undefined;
	}

	/** `key` names the customer and the currency. */
	of(key: string): CustomerMemory {
		const note = this.before?.[key];
		const isNew = (day: string): boolean | undefined => {
			const [last, judged] = note ?? [day, 0];
			const age = daysBetween(day, last);
			return (
				this.before && age < REMEMBERED_DAYS && (age < 0 || Math.floor(judged / 2 ** age) % 2 === 0)
			);
		};
		return {
			isNew,
			withEarlierDays: (own) => (note ? [...daysIn(note, own[0].day), ...own] : own),
			note: (days, today) => {
				// A day with nothing before it gains nothing by waiting.
				const settled = [...wholeDaysOf(days, today), ...days.filter(({ baseline }) => !baseline)];
				const ages = new Set(settled.map(({ day }) => daysBetween(day, today)));
				let judged = 0;
				for (let age = 0; age < REMEMBERED_DAYS; age++)
					if (ages.has(age) || (note && isNew(daysAfter(today, -age)) === false))
						judged += 2 ** age;
				const amounts = days
					.slice(-KEPT_AMOUNTS)
					.map(
						({ day, subtotal }) => [daysBetween(day, today), subtotal.round(2).toNumber()] as const,
					);
				this.notes[key] = [today, judged, Object.fromEntries(amounts)];
			},
		};
	}

	/** A customer who is missing from this run's export may be in the next. */
	toText(today: string): string {
		const kept = Object.entries(this.before ?? {}).filter(
			([, note]) => note && daysBetween(note[0], today) < REMEMBERED_DAYS,
		);
		return JSON.stringify({ ...Object.fromEntries(kept), ...this.notes });
	}
}
