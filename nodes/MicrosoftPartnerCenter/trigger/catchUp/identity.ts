import { findEvent, type Subject } from '../../domain/events/catalogue';
import type { EventIds } from '../../domain/events/eventIds';
import { asRow, asText, type Row } from '../../plumbing/common/json';
import { fieldOf } from '../../plumbing/common/verbatimJson';
import { parseTimestamp } from '../../plumbing/input/dates';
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

/**
 * A delivery and its audit record may lack an id, or have it in two forms. They then still share a
 * moment: event, resource and exact time. Several events can share one too, so a moment only pairs
 * an item with one from another side.
 */
export interface Moment {
	key: string;
	side: string;
}

/** What tells an item from every other event, and what it has in common with its own other form. */
export interface Identity {
	id?: string;
	/** The most exact first. */
	moments: Moment[];
}

export function identityOf(item: Row): Identity {
	const eventName = asText(item.eventName) ?? '';
	const subject = findEvent(eventName)?.subject;
	if (!subject || !isRecoverable(eventName)) return { moments: [] };
	// Without an audit id, a transfer's delivery names only its customer.
	const idName = subject === 'transfer' ? 'customerId' : RESOURCE_ID[subject];
	const resource = asText(item[idName ?? 'customerId'])?.toLowerCase();
	if (eventName === INVOICE_READY) return { id: resource && `invoice ${resource}`, moments: [] };

	const auditId = asText(item.auditId)?.toLowerCase();
	const time = exactTime(asRow(item.raw));
	const source = asText(item.source) ?? 'webhook';
	const at = (place: string | undefined, side: string): Moment[] =>
		place && time ? [{ key: `${eventName} ${place} ${time}`, side }] : [];
	// A DAP delivery names its customer only in an audit id. Two that name theirs meet there or not at all.
	const anywhere = idName ? [] : at('none', resource ? 'named' : source);
	return { id: auditId && `audit ${auditId}`, moments: [...at(resource, source), ...anywhere] };
}

/** The identity by which the repeat filter knows an item. */
export function repeatIdentity(
	item: Row,
	{ catchUp, keyScope = '' }: { catchUp: boolean; keyScope?: string },
): Identity {
	const { id, moments } = identityOf(item);
	if (!catchUp || (!id && moments.length === 0)) return { id: asText(item.eventId), moments: [] };
	return {
		id: id && keyScope + id,
		moments: moments.map(({ key, side }) => ({ key: keyScope + key, side })),
	};
}

/** Kept for an event that Catch Up has brought, so that its lost delivery needs no report. */
export function recoveryKeys(item: Row): string[] {
	const { id, moments } = identityOf(item);
	const keys = moments.length > 0 ? moments.map(({ key }) => key) : [id];
	return keys.flatMap((key) => (key ? `recovered ${key}` : []));
}
