import { isSameTenant, markOf, type Tenant } from '../../plumbing/api/tenant';
import { INVOICE_READY } from './recoverable';

/** How far one list has been read, and what it held within the overlap. */
export interface Cursor {
	/** When it was last read with its whole overlap. */
	readAt: number;
	seen: string[];
}

/** It is stored with the workflow, so a later release must be able to read it. */
export interface Checkpoint {
	at: number;
	/** One that names none belongs to today's. */
	tenant?: Tenant;
	/** Set once the tenant has changed. */
	firstTenant?: Tenant;
	/** For each event name, when catching up began. Nothing earlier fires. */
	since: Record<string, number | undefined>;
	invoices?: Cursor;
	audit?: Cursor;
}

/** The checkpoint for a trigger that is published. Events that it had before keep their start. */
export function startCheckpoint(
	previous: Checkpoint | undefined,
	eventNames: string[],
	now: number,
): Checkpoint {
	const readsAuditLog = eventNames.some((name) => name !== INVOICE_READY);
	return {
		...previous,
		at: now,
		since: Object.fromEntries(eventNames.map((name) => [name, previous?.since[name] ?? now])),
		invoices: eventNames.includes(INVOICE_READY) ? previous?.invoices : undefined,
		audit: readsAuditLog ? (previous?.audit ?? { readAt: now, seen: [] }) : undefined,
	};
}

/** Keeps only whose it is. */
export function withoutProgress({ at, tenant, firstTenant }: Checkpoint): Checkpoint {
	return { at, tenant, firstTenant, since: {} };
}

/** Keeps one tenant's invoice from being taken for a repeat of another's with the same number. */
export function keyScopeOf({ tenant, firstTenant }: Partial<Checkpoint> = {}): string {
	return tenant && firstTenant && !isSameTenant(tenant, firstTenant) ? markOf(tenant) : '';
}
