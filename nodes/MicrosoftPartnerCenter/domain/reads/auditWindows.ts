import { DateTime } from 'luxon';

import type { ApiClient, ApiRequest } from '../../plumbing/api/client';
import { allRows } from '../../plumbing/api/paging';
import { collect } from '../../plumbing/common/inOrder';
import type { Row } from '../../plumbing/common/json';
import { attempt, failure, success, type Result } from '../../plumbing/common/problem';

export const DEFAULT_DAYS = 30;
const KEPT_DAYS = 90;
const PAGE_SIZE = 500;
/** Thirty days, whether or not the service counts the end date in. */
const WINDOW_DAYS = 29;

export interface AuditWindow {
	startDate: string;
	endDate: string;
	/** The instants that this window answers for, both included. */
	keepFrom: number;
	keepUntil: number;
}

function dayOf(date: DateTime): DateTime {
	return date.toUTC().startOf('day');
}

function earliestKept(now: DateTime): DateTime {
	return dayOf(now).minus({ days: KEPT_DAYS });
}

export function defaultStart(to: DateTime, now: DateTime): DateTime {
	const start = DateTime.min(to, now).minus({ days: DEFAULT_DAYS });
	return DateTime.min(to, DateTime.max(start, earliestKept(now)));
}

/**
 * Splits a range into the API's windows, newest first. The API is only known to include an end date
 * that equals the start date. So each window asks for one day more than it keeps, and the last day
 * is asked for alone.
 */
export function auditWindows(from: DateTime, to: DateTime, now: DateTime): Result<AuditWindow[]> {
	const earliest = earliestKept(now);
	if (from < earliest) {
		return failure(
			`Partner Center keeps audit records for ${KEPT_DAYS} days, and the range begins earlier`,
			`Choose ${earliest.toISO({ suppressMilliseconds: true })} or later.`,
		);
	}

	const firstDay = dayOf(from);
	const windows: AuditWindow[] = [];
	let keepUntil = to.toMillis();
	let end = dayOf(to < now ? to : now);
	let start = end;
	while (start >= firstDay && keepUntil >= from.toMillis()) {
		const keepFrom = Math.max(start.toMillis(), from.toMillis());
		const [startDate, endDate] = [start, end].map((day) => day.toISODate() ?? '');
		windows.push({ startDate, endDate, keepFrom, keepUntil });
		keepUntil = keepFrom - 1;
		end = start;
		const fullWindow = end.minus({ days: WINDOW_DAYS });
		start = fullWindow > firstDay ? fullWindow : firstDay;
	}
	return success(windows);
}

/** Start dates that cover `from` until now, when each is asked for without an end. They overlap. */
export function openEndedStarts(from: DateTime, now: DateTime): string[] {
	const starts: string[] = [];
	let start = DateTime.max(dayOf(from), earliestKept(now).plus({ days: 1 }));
	for (; start <= now; start = start.plus({ days: WINDOW_DAYS }))
		starts.push(start.toISODate() ?? '');
	return starts;
}

export function auditRequest(query: ApiRequest['query']): ApiRequest {
	return { path: '/v1/auditrecords', query: { ...query, size: PAGE_SIZE } };
}

/**
 * The 90 days may be counted by the day or to the second. When the oldest day is refused, the part
 * of it that is inside is asked for, and then the days after it.
 */
export async function readWindow(
	client: ApiClient,
	{ startDate, endDate }: AuditWindow,
	{ filter, now }: { filter?: string; now: DateTime },
): Promise<{ records: Row[]; missingUntil?: string }> {
	const inside = now.toUTC().minus({ days: KEPT_DAYS }).plus({ minutes: 5 }).startOf('minute');
	const nextDay = earliestKept(now).plus({ days: 1 }).toISODate() ?? '';
	const laterStarts =
		startDate < nextDay ? [inside.toISO({ suppressMilliseconds: true }) ?? '', nextDay] : [];
	for (let start = startDate; ;) {
		const request = auditRequest({
			startDate: start,
			endDate: endDate < start ? nextDay : endDate,
			filter,
		});
		const read = await attempt(async () => await collect(allRows(client, request)));
		if (read.ok)
			return { records: read.value, missingUntil: start === startDate ? undefined : start };
		const later = read.problem.facts.status === 400 ? laterStarts.shift() : undefined;
		if (!later) throw read.problem;
		start = later;
	}
}
