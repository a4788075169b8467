import { DateTime } from 'luxon';

import { failure, quote, success, type Result } from '../common/problem';

/** Both ends are included, and either may be open. */
export interface DateRange {
	from?: DateTime;
	to?: DateTime;
}

const CURE =
	'Write the year first, e.g. 2026-03-01 or 2026-03-01T14:30:00, or use the date picker.';
const YEAR_FIRST = /^(\d{4})[-/.](\d\d?)[-/.](\d\d?)(?:[T ]\s*(.+))?$/i;
const YEAR_LAST = /^\d\d?[-/.]\s?\d\d?[-/.]\s?\d{2,4}\b/;

function asDateText(value: unknown): string {
	if (DateTime.isDateTime(value)) return value.toISO() ?? '';
	if (value instanceof Date) return value.toJSON() ?? '';
	if (typeof value !== 'string') return '';
	// n8n displays a luxon value as "[DateTime: …]", and people copy that.
	return value.trim().replace(/^\[DateTime: (.*)\]$|^"(.*)"$/, '$1$2');
}

/** A date without a time stands for its whole day, so `edge` says which end of it is meant. */
export function parseDate(
	value: unknown,
	{ label, zone, edge }: { label: string; zone: string; edge: 'start' | 'end' },
): Result<DateTime | undefined> {
	if (value === '') return success(undefined);
	const text = asDateText(value);
	if (YEAR_LAST.test(text)) {
		return failure(
			`'${label}' is ambiguous: ${quote(text)} could have the day or the month first`,
			CURE,
		);
	}

	const [, year, month = '', day = '', time = ''] = YEAR_FIRST.exec(text) ?? [];
	const isoDay = `${year}-${month.padStart(2, '0')}-${day.padStart(2, '0')}`;
	const isoTime = time.replace(/\s*UTC$/i, 'Z').replace(/\s+(?=[+-])/, '');
	const date = DateTime.fromISO(time ? `${isoDay}T${isoTime}` : isoDay, { zone });
	if (!date.isValid) return failure(`'${label}' is not a date: ${quote(value ?? 'nothing')}`, CURE);
	if (!time) return success(edge === 'end' ? date.endOf('day') : date);

	if (!/[Z+-]/i.test(isoTime) && date.getPossibleOffsets().length > 1) {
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
