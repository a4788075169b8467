import { DateTime } from 'luxon';

import { asText, type Row } from '../common/json';
import { attempt, Problem } from '../common/problem';
import { lettersOf } from '../common/text';
import { parseTimestamp } from '../input/dates';
import { asInvoiceId } from '../input/ids';
import { withAmendments } from '../resources/invoices';
import { eventOfAuditRecord, eventOfInvoice, type RecoveredEvent } from './recover';
import { eventOfOperation, INVOICE_READY } from './recoverable';

/** An invoice can be dated long before it is listed, and an audit record can appear late. */
const INVOICE_OVERLAP_DAYS = 90;
const AUDIT_OVERLAP_DAYS = 2;
const REMEMBERED_INVOICES = 2000;
const SHORT_ID_LENGTH = 12;

/** How far one list has been read, and what it held within the overlap. */
interface Cursor {
	readAt: number;
	seen: string[];
}

/** It is stored with the workflow, so a later release must be able to read it. */
export interface Checkpoint {
	at: number;
	/** For each event name, when catching up began. Nothing earlier fires. */
	since: Record<string, number | undefined>;
	invoices?: Cursor;
	audit?: Cursor;
}

/** Each gives everything from the start of a UTC day until now. */
export interface Lists {
	invoices(from: DateTime): Promise<Row[]>;
	auditRecords(from: DateTime): Promise<Row[]>;
}

interface Reading {
	events: RecoveredEvent[];
	cursor: Cursor;
	unreadable?: Problem;
}

function daysBefore(time: number, days: number): DateTime {
	return DateTime.fromMillis(time, { zone: 'utc' }).minus({ days }).startOf('day');
}

function shortIdOf({ item }: RecoveredEvent): string {
	return item.eventId.slice(0, SHORT_ID_LENGTH);
}

function timeOf({ item }: RecoveredEvent): number {
	return Date.parse(asText(item.changedAt) ?? '');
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

async function readInvoices(checkpoint: Checkpoint, lists: Lists, now: number): Promise<Reading> {
	const { invoices: cursor, since } = checkpoint;
	const start = since[INVOICE_READY] ?? now;
	const listed = await lists.invoices(daysBefore(cursor?.readAt ?? start, INVOICE_OVERLAP_DAYS));
	const invoices = listed.flatMap(withAmendments);
	const all = invoices.flatMap((invoice) => {
		const id = asInvoiceId(asText(invoice.id) ?? '');
		return id ? eventOfInvoice(id, invoice) : [];
	});
	const unseen = notIn(cursor?.seen ?? [], all);
	const seen = [...(cursor?.seen ?? []), ...unseen.map(shortIdOf)].slice(-REMEMBERED_INVOICES);
	return {
		// Without an earlier reading, only its date can show that an invoice is new.
		events: cursor ? unseen : unseen.filter((event) => timeOf(event) > start),
		cursor: { readAt: now, seen },
		...(all.length < invoices.length && {
			unreadable: unreadable('an invoice without an ID', 'Invoice'),
		}),
	};
}

async function readAuditLog(checkpoint: Checkpoint, lists: Lists, now: number): Promise<Reading> {
	const { audit: cursor, since } = checkpoint;
	const records = await lists.auditRecords(daysBefore(cursor?.readAt ?? now, AUDIT_OVERLAP_DAYS));
	let hasUndated = false;
	const all = records.flatMap((record) => {
		const eventName = eventOfOperation(record.operationType) ?? '';
		const start = since[eventName];
		if (start === undefined || lettersOf(record.operationStatus) !== 'succeeded') return [];
		const time = parseTimestamp(record.operationDate)?.toMillis();
		hasUndated ||= time === undefined;
		return time !== undefined && time >= start ? eventOfAuditRecord(eventName, record) : [];
	});
	return {
		events: notIn(cursor?.seen ?? [], all),
		cursor: { readAt: now, seen: all.map(shortIdOf) },
		unreadable: hasUndated
			? unreadable('an audit record without a date', 'Audit Record')
			: undefined,
	};
}

/** The checkpoint for a trigger that is published. Events that it had before keep their start. */
export function startCheckpoint(
	previous: Checkpoint | undefined,
	eventNames: string[],
	now: number,
): Checkpoint {
	const readsAuditLog = eventNames.some((name) => name !== INVOICE_READY);
	return {
		at: now,
		since: Object.fromEntries(eventNames.map((name) => [name, previous?.since[name] ?? now])),
		invoices: eventNames.includes(INVOICE_READY) ? previous?.invoices : undefined,
		audit: readsAuditLog ? (previous?.audit ?? { readAt: now, seen: [] }) : undefined,
	};
}

/** An invoice's date does not say when it appeared, so those that exist at the start are noted. */
export async function withExistingInvoices(
	checkpoint: Checkpoint,
	lists: Lists,
): Promise<Checkpoint> {
	if (checkpoint.invoices || checkpoint.since[INVOICE_READY] === undefined) return checkpoint;
	const { cursor } = await readInvoices(checkpoint, lists, checkpoint.at);
	return { ...checkpoint, invoices: cursor };
}

/** The events since the checkpoint, oldest first. A list that fails keeps its place for next time. */
export async function findNewEvents(
	checkpoint: Checkpoint,
	lists: Lists,
	now: number,
): Promise<{ events: RecoveredEvent[]; next: Checkpoint; problems: Problem[] }> {
	const next = { ...checkpoint, at: now };
	let events: RecoveredEvent[] = [];
	const problems: Problem[] = [];
	async function read(list: 'invoices' | 'audit', readList: typeof readInvoices): Promise<void> {
		const reading = await attempt(async () => await readList(checkpoint, lists, now));
		const problem = reading.ok ? reading.value.unreadable : reading.problem;
		if (problem) problems.push(problem);
		if (!reading.ok) return;
		events = events.concat(reading.value.events);
		next[list] = reading.value.cursor;
	}
	if (checkpoint.since[INVOICE_READY] !== undefined) await read('invoices', readInvoices);
	if (checkpoint.audit) await read('audit', readAuditLog);
	return { events: events.sort((one, other) => timeOf(one) - timeOf(other) || 0), next, problems };
}
