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
