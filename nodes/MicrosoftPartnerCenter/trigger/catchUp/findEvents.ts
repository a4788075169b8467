import { DateTime } from 'luxon';

import { parseInvoice, withAmendments } from '../../domain/reads/invoices';
import { asText } from '../../plumbing/common/json';
import { attempt, Problem } from '../../plumbing/common/problem';
import { lettersOf } from '../../plumbing/common/text';
import { DAY, HOUR } from '../../plumbing/common/time';
import { parseTimestamp } from '../../plumbing/input/dates';
import { asInvoiceId } from '../../plumbing/input/ids';
import type { Checkpoint, Cursor } from './checkpoint';
import type { Lists } from './lists';
import { eventOfAuditRecord, eventOfInvoice, type RecoveredEvent } from './recover';
import { eventOfOperation, INVOICE_READY } from './recoverable';

/** An invoice can be dated long before it is listed, and an audit record can appear late. */
const INVOICE_OVERLAP = 90 * DAY;
const AUDIT_OVERLAP = 2 * DAY;
const REMEMBERED_INVOICES = 2000;
const SHORT_ID_LENGTH = 12;

interface ListProgress {
	events: RecoveredEvent[];
	cursor: Cursor;
	/** Why an event may be missing all the same. */
	doubt?: Problem;
}

export interface Found {
	/** Oldest first. */
	events: RecoveredEvent[];
	next: Checkpoint;
	problems: Problem[];
}

function dayOf(time: number): DateTime {
	return DateTime.fromMillis(time, { zone: 'utc' }).startOf('day');
}

function shortIdOf({ item }: RecoveredEvent): string {
	return item.eventId.slice(0, SHORT_ID_LENGTH);
}

function timeOf({ item }: RecoveredEvent): number {
	return Date.parse(asText(item.changedAt) ?? '');
}

function oldestFirst(events: RecoveredEvent[]): RecoveredEvent[] {
	return events.sort((one, other) => timeOf(one) - timeOf(other) || 0);
}

function notIn(seen: string[], events: RecoveredEvent[]): RecoveredEvent[] {
	const byId = new Map(events.map((event) => [shortIdOf(event), event]));
	for (const id of seen) byId.delete(id);
	return [...byId.values()];
}

function unreadable(what: string, operation: string): Problem {
	return new Problem(
		`Partner Center lists ${what}, so an event may be missing`,
		`Look for it with ${operation} > Get Many.`,
	);
}

function takenForOld(invoices: RecoveredEvent[]): Problem | undefined {
	if (invoices.length === 0) return undefined;
	const newest = oldestFirst(invoices).slice(-3).reverse();
	return new Problem(
		`The invoice list could not be read when Catch Up started, so invoices that are dated earlier count as old. The newest: ${newest.map(({ item }) => asText(item.invoiceId)).join(', ')}`,
		'If one of them has appeared since and has no execution, handle it by hand.',
	);
}

async function readInvoices(
	checkpoint: Checkpoint,
	lists: Lists,
	now: number,
): Promise<ListProgress> {
	const { invoices: cursor, since } = checkpoint;
	const start = since[INVOICE_READY] ?? now;
	const listed = await lists.invoices(dayOf((cursor?.readAt ?? start) - INVOICE_OVERLAP));
	const invoices = listed.flatMap((row) => withAmendments(parseInvoice(row)));
	const all = invoices.flatMap((invoice) => {
		const id = asInvoiceId(invoice.id ?? '');
		return id ? eventOfInvoice(id, invoice.row) : [];
	});
	const unseen = notIn(cursor?.seen ?? [], all);
	const seen = [...(cursor?.seen ?? []), ...unseen.map(shortIdOf)].slice(-REMEMBERED_INVOICES);
	// Without an earlier reading, only its date can show that an invoice is new.
	const isNew = (event: RecoveredEvent): boolean => cursor !== undefined || timeOf(event) > start;
	return {
		events: unseen.filter(isNew),
		cursor: { readAt: now, seen },
		doubt:
			all.length < invoices.length
				? unreadable('an invoice without an ID', 'Invoice')
				: takenForOld(unseen.filter((event) => !isNew(event))),
	};
}

async function readAuditLog(
	checkpoint: Checkpoint,
	lists: Lists,
	now: number,
): Promise<ListProgress> {
	const { since, audit: { readAt, seen } = { readAt: now, seen: [] } } = checkpoint;
	// By the clock's hour, so that the triggers of one credential read the same days.
	const readsOverlap = Math.floor(now / HOUR) > Math.floor(readAt / HOUR);
	const from = dayOf(readAt - (readsOverlap ? AUDIT_OVERLAP : HOUR));
	let hasUndated = false;
	const all = (await lists.auditRecords(from)).flatMap((record) => {
		const eventName = eventOfOperation(record.operationType) ?? '';
		const start = since[eventName];
		if (start === undefined || lettersOf(record.operationStatus) !== 'succeeded') return [];
		const time = parseTimestamp(record.operationDate)?.toMillis();
		hasUndated ||= time === undefined;
		return time !== undefined && time >= start ? eventOfAuditRecord(eventName, record) : [];
	});
	const events = notIn(seen, all);
	return {
		events,
		cursor: readsOverlap
			? { readAt: now, seen: all.map(shortIdOf) }
			: { readAt, seen: seen.concat(events.map(shortIdOf)) },
		doubt: hasUndated ? unreadable('an audit record without a date', 'Audit Record') : undefined,
	};
}

/** An invoice's date does not say when it appeared, so those that exist at the start are noted. */
export async function withExistingInvoices(
	checkpoint: Checkpoint,
	lists: Lists,
): Promise<Checkpoint> {
	// If the start has passed without a reading, it is too late: `findNewEvents` says so.
	if (checkpoint.invoices || checkpoint.since[INVOICE_READY] !== checkpoint.at) return checkpoint;
	const { cursor } = await readInvoices(checkpoint, lists, checkpoint.at);
	return { ...checkpoint, invoices: cursor };
}

/** The events since the checkpoint. A list that fails keeps its place for next time. */
export async function findNewEvents(
	checkpoint: Checkpoint,
	lists: Lists,
	now: number,
): Promise<Found> {
	const next = { ...checkpoint, at: now };
	let events: RecoveredEvent[] = [];
	const problems: Problem[] = [];
	async function read(list: 'invoices' | 'audit', readList: typeof readInvoices): Promise<void> {
		const reading = await attempt(async () => await readList(checkpoint, lists, now));
		const problem = reading.ok ? reading.value.doubt : reading.problem;
		if (problem) problems.push(problem);
		if (!reading.ok) return;
		events = events.concat(reading.value.events);
		next[list] = reading.value.cursor;
	}
	if (checkpoint.since[INVOICE_READY] !== undefined) await read('invoices', readInvoices);
	if (checkpoint.audit) await read('audit', readAuditLog);
	return { events: oldestFirst(events), next, problems };
}
