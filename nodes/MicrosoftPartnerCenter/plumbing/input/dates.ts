import { DateTime } from 'luxon';

import { failure, quote, success, type Result } from '../common/problem';
import { AMBIGUOUS, toIsoText } from './dateSpellings';

/** Both ends are included, and either may be open. */
export interface DateRange {
	from?: DateTime;
	to?: DateTime;
}

/** No zone is more than 14 hours from UTC. */
const NO_ZONE_HAS = /T.*[+-](1[5-9]|[2-9]\d)(:?\d\d)?$/;
const CURE =
	'Write the year first or name the month, e.g. 2026-03-01 14:30 or 1 March 2026, or use the date picker.';

function asDateText(value: unknown): string {
	if (DateTime.isDateTime(value)) return value.toISO() ?? '';
	if (value instanceof Date) return value.toJSON() ?? '';
	if (typeof value === 'number') return String(value);
	if (typeof value !== 'string') return '';
	// n8n displays a luxon value as "[DateTime: …]", and people copy that.
	return value
		.normalize('NFKC')
		.replace(/\p{Cf}/gu, '')
		.replace(/[\p{Pd}−]/gu, '-')
		.trim()
		.replace(/^\[(?:DateTime|Date): (.*)\]$|^["'“‘](.*)["'”’]$|^'/, '$1$2')
		.trim();
}

/** A date without a time stands for its whole day, so `edge` says which end of it is meant. */
export function parseDate(
	value: unknown,
	{ label, zone, edge }: { label: string; zone: string; edge: 'start' | 'end' },
): Result<DateTime | undefined> {
	if (typeof value === 'string' && value.trim() === '') return success(undefined);
	const text = asDateText(value);
	const iso = toIsoText(text);
	if (iso === AMBIGUOUS) {
		return failure(
			`'${label}' is ambiguous: ${quote(text)} could have the day, the month or the year first`,
			CURE,
		);
	}
	const date = DateTime.fromISO(iso ?? '', { zone });
	if (!iso || !date.isValid || NO_ZONE_HAS.test(iso))
		return failure(`'${label}' is not a date: ${quote(value ?? 'nothing')}`, CURE);

	const [, time] = iso.split('T');
	if (!time) return success(edge === 'end' ? date.endOf('day') : date);
	if (!/[Z+-]/.test(time) && date.getPossibleOffsets().length > 1) {
		return failure(
			`'${label}' is ambiguous: ${quote(text)} occurs twice in ${zone}, because the clocks go back`,
			`Add the offset, e.g. ${date.toISO({ suppressMilliseconds: true })}.`,
		);
	}
	return success(date);
}

/** Microsoft's timestamps are in UTC when they name no zone. */
export function parseTimestamp(value: unknown): DateTime<true> | undefined {
	if (typeof value !== 'string' || !/^\d{4}-/.test(value)) return undefined;
	const date = DateTime.fromISO(value, { zone: 'utc' });
	return date.isValid ? date : undefined;
}

/** In its files, Microsoft writes a date in ISO form, or as 2/1/2019 12:00:00 AM or 2/1/2023 0:00, month first. */
export function parseFileDate(text: string): DateTime<true> | undefined {
	const match = /^(\d\d?)\/(\d\d?)\/(\d{4})(?:\s+(\d\d?):(\d\d)(?::(\d\d))?\s*([AP]M)?)?$/i.exec(
		text,
	);
	if (!match) return parseTimestamp(text.replace(' ', 'T'));
	const [month, day, year, hour, minute, second] = match
		.slice(1, 7)
		.map((part) => Number(part ?? 0));
	const hourOfDay = match[7] ? (hour % 12) + (/p/i.test(match[7]) ? 12 : 0) : hour;
	const date = DateTime.utc(year, month, day, hourOfDay, minute, second);
	return date.isValid ? date : undefined;
}
