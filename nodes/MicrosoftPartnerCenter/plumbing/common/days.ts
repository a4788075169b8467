import { DAY } from './time';

// A day is a text such as "2026-06-20", which sorts as time does.
const MONTHS = [
	'January',
	'February',
	'March',
	'April',
	'May',
	'June',
	'July',
	'August',
	'September',
	'October',
	'November',
	'December',
];

export function dayAt(time: number): string {
	return new Date(time).toISOString().slice(0, 10);
}

export function daysBetween(first: string, last: string): number {
	return Math.round((Date.parse(last) - Date.parse(first)) / DAY);
}

export function daysAfter(day: string, count: number): string {
	return dayAt(Date.parse(day) + count * DAY);
}

/** "20 June". */
export function dayInWords(day: string): string {
	return `${Number(day.slice(8))} ${MONTHS[Number(day.slice(5, 7)) - 1]}`;
}

/** "20 Jun". */
export function shortDay(day: string): string {
	return `${Number(day.slice(8))} ${MONTHS[Number(day.slice(5, 7)) - 1].slice(0, 3)}`;
}

/** "November 2026", of a day or a month. */
export function monthInWords(day: string): string {
	return `${MONTHS[Number(day.slice(5, 7)) - 1]} ${day.slice(0, 4)}`;
}

/** The last day of the month that is so many months after a day's, or a month's. */
export function monthEnd(day: string, monthsLater = 0): string {
	return dayAt(Date.UTC(Number(day.slice(0, 4)), Number(day.slice(5, 7)) + monthsLater, 0));
}

/** A month that is too short gives its last day. */
export function monthsAfter(day: string, count: number): string {
	const end = monthEnd(day, count);
	return end.slice(8) < day.slice(8) ? end : end.slice(0, 8) + day.slice(8);
}

/** By the calendar, whatever the days of the month are. */
export function monthsBetween(first: string, last: string): number {
	const count = (day: string): number => 12 * Number(day.slice(0, 4)) + Number(day.slice(5, 7));
	return count(last) - count(first);
}
