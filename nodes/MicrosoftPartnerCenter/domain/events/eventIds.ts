import { asGuid, asInvoiceId, asPlainId, segmentAfter } from '../../plumbing/input/ids';
import type { Subject } from './catalogue';

const IDS_IN_PATHS = {
	customerId: ['customers', asGuid],
	subscriptionId: ['subscriptions', asGuid],
	orderId: ['orders', asPlainId],
	invoiceId: ['invoices', asInvoiceId],
	referralId: ['referrals', asPlainId],
	transferId: ['transfers', asPlainId],
	migrationId: ['newcommerce', asGuid],
	scheduleId: ['schedules', asPlainId],
	relationshipId: ['granularadminrelationships', asPlainId],
	assignmentId: ['accessassignments', asPlainId],
	correlationId: ['validationevents', asGuid],
} as const;

export type EventIds = Partial<Record<keyof typeof IDS_IN_PATHS | 'auditId', string>>;

const ID_IN_AUDIT_ID: Partial<Record<Subject, keyof EventIds>> = {
	transfer: 'transferId',
	migration: 'migrationId',
	subscription: 'subscriptionId',
};

/** .NET can print a GUID in braces, which a URI then escapes. */
function idAfter(uri: string, collection: string): string {
	return segmentAfter(uri, collection)?.replace(/[{}\s]|%7B|%7D|%20/gi, '') ?? '';
}

function idsInResourceUri(uri: string): EventIds {
	const ids: EventIds = {};
	for (const [name, [collection, read]] of Object.entries(IDS_IN_PATHS)) {
		const id = read(idAfter(uri, collection));
		if (id) ids[name as keyof EventIds] = id;
	}
	// A fraud event names its Azure subscription in the query.
	const inQuery = asGuid(/[?&]subscriptionid=([^&]*)/i.exec(uri)?.[1] ?? '');
	return inQuery ? { subscriptionId: inQuery, ...ids } : ids;
}

/** An audit id reads {partner}_{customer}[_{resource}]_{operation}_{ticks}. */
function idsInAuditUri(uri: string, subject?: Subject): EventIds {
	const auditId = asPlainId(idAfter(uri, 'auditrecords'));
	if (!auditId) return {};
	const ids: EventIds = { auditId };
	const parts = auditId.split('_');
	const [customerId, resourceId] = parts.slice(1, -2).map(asGuid);
	// What concerns no customer has zeros there, or the partner again.
	if (customerId && /[^0-]/.test(customerId) && customerId !== asGuid(parts[0]))
		ids.customerId = customerId;
	const name = subject && ID_IN_AUDIT_ID[subject];
	if (name && resourceId) ids[name] = resourceId;
	return ids;
}

/** Real transfer events name their transfer only in the audit id, so both URIs are read. */
export function readEventIds(
	{ resourceUri, auditUri }: { resourceUri: string | null; auditUri: string | null },
	subject?: Subject,
): EventIds {
	const named = idsInResourceUri(resourceUri ?? '');
	const implied = idsInAuditUri(auditUri ?? '', subject);
	// A migration that never started has a schedule and no id of its own.
	if (named.scheduleId) delete implied.migrationId;
	return { ...implied, ...named };
}
