import { asRow, asText, type Row } from '../common/json';
import { fieldOf } from '../common/verbatimJson';
import { findEvent, type Subject } from '../events/catalogue';
import type { EventIds } from '../events/eventIds';
import { parseTimestamp } from '../input/dates';
import { INVOICE_READY, isRecoverable } from './recoverable';

/** The id that both a delivery and an audit record give for the thing that changed. */
export const RESOURCE_ID: Partial<Record<Subject, keyof EventIds>> = {
	accessAssignment: 'assignmentId',
	customer: 'customerId',
	fraud: 'subscriptionId',
	gdap: 'relationshipId',
	invoice: 'invoiceId',
	migration: 'migrationId',
	referral: 'referralId',
	subscription: 'subscriptionId',
	transfer: 'transferId',
};

/** With every digit: two changes within a millisecond are two events. */
function exactTime(payload: Row): string | undefined {
	const value = fieldOf(payload, 'ResourceChangeUtcDate');
	const seconds = parseTimestamp(value)?.toUnixInteger();
	const fraction = /\.(\d*[1-9])/.exec(asText(value) ?? '')?.[1] ?? '';
	return seconds === undefined ? undefined : `${seconds}.${fraction}`;
}

/** What a delivered and a recovered item have in common. One equal key makes them the same event. */
export function matchKeys(item: Row): string[] {
	const eventName = asText(item.eventName) ?? '';
	const subject = findEvent(eventName)?.subject;
	if (!subject || !isRecoverable(eventName)) return [];
	// Without an audit id, a transfer's delivery names only its customer.
	const idName = subject === 'transfer' ? 'customerId' : RESOURCE_ID[subject];
	const resource = idName ? asText(item[idName]) : 'none';
	const time = exactTime(asRow(item.raw));
	const auditId = asText(item.auditId);
	const keys =
		eventName === INVOICE_READY
			? [resource && `invoice ${resource}`]
			: [auditId && `audit ${auditId}`, resource && time && `${eventName} ${resource} ${time}`];
	return keys.flatMap((key) => (key ? key.toLowerCase() : []));
}

/** The keys by which the repeat filter knows an item. */
export function repeatKeys(
	item: Row,
	{ catchUp, keyScope = '' }: { catchUp: boolean; keyScope?: string },
): string[] {
	const keys = catchUp ? matchKeys(item).map((key) => keyScope + key) : [];
	return keys.length > 0 ? keys : [asText(item.eventId) ?? ''].filter(Boolean);
}
