import { createHash } from 'node:crypto';

import { findEvent, type Subject } from '../../domain/events/catalogue';
import type { EventIds } from '../../domain/events/eventIds';
import { toItem } from '../../domain/events/item';
import { readEventFields } from '../../domain/events/parse';
import { readAuditRecord } from '../../domain/reads/auditRecords';
import { PARTNER_CENTER } from '../../plumbing/api/clouds';
import { asRow, asRows, asText, type Row } from '../../plumbing/common/json';
import { lettersOf } from '../../plumbing/common/text';
import { asGuid, asPlainId } from '../../plumbing/input/ids';
import { identityOf, RESOURCE_ID } from './identity';
import { INVOICE_READY } from './recoverable';

const API = PARTNER_CENTER.hosts.global ?? '';
const GDAP = 'https://partner.microsoft.com/granularAdminRelationships';

export interface RecoveredEvent {
	item: Row & { eventId: string };
	auditRecord?: Row;
}

/** What a delivery would have had as its ResourceName and ResourceUri. */
const RESOURCES: Partial<Record<Subject, [name: string | null, uri?: string]>> = {
	accessAssignment: [
		'GranularAdminAccessAssignment',
		`${GDAP}/{relationshipId}/accessAssignments/{assignmentId}`,
	],
	customer: ['Customer', `${API}/v1/customers/{customerId}`],
	dap: ['PartnerCustomerDap'],
	fraud: [null, `${API}/v1/fraudEvents?SubscriptionId={subscriptionId}`],
	gdap: ['GranularAdminRelationship', `${GDAP}/{relationshipId}`],
	invoice: ['invoice', `${API}/v1/invoices/{invoiceId}`],
	migration: [null, `${API}/v1/customers/{customerId}/migrations/newcommerce/{migrationId}`],
	referral: ['referral', `${API}/engagements/v1/referrals/{referralId}`],
	subscription: ['subscription', `${API}/v1/customers/{customerId}/subscriptions/{subscriptionId}`],
	transfer: ['Transfer', `${API}/v1/customers/{customerId}`],
};

/** Builds the payload that Microsoft would have sent, so that the item has a delivered one's fields. */
function recoveredItem(eventName: string, ids: EventIds, time: unknown): RecoveredEvent['item'] {
	const subject = findEvent(eventName)?.subject;
	const [name = null, template = ''] = (subject && RESOURCES[subject]) ?? [];
	const uri = template.replace(/\{(\w+)\}/g, (gap, id: keyof EventIds) => ids[id] ?? gap);
	const raw = {
		EventName: eventName,
		ResourceUri: uri && !uri.includes('{') ? uri : null,
		ResourceName: name,
		AuditUri: ids.auditId ? `${API}/auditactivity/v1/auditrecords/${ids.auditId}` : null,
		ResourceChangeUtcDate: asText(time) ?? null,
	};
	const fields = { ...readEventFields(raw), ...ids, raw, source: 'catchUp' };
	const { id, moments } = identityOf(fields);
	const identity = id ?? moments[0]?.key ?? JSON.stringify([raw, ids]);
	const eventId = createHash('sha256').update(identity).digest('hex');
	return { ...toItem({ ...fields, eventId }), eventId };
}

export function eventOfInvoice(invoiceId: string, invoice: Row): RecoveredEvent {
	return { item: recoveredItem(INVOICE_READY, { invoiceId }, invoice.invoiceDate) };
}

/** Where a record names its resource is undocumented, so every known place is tried. */
function idsIn(record: Row, subject?: Subject): EventIds {
	const values = [record.resourceNewValue, record.resourceOldValue].map(asRow);
	const pairs = [
		...asRows(record.customizedData).map(({ key, value }) => [key, value]),
		...values.flatMap((value) => Object.entries(value)),
	];
	const named = (name: string): unknown[] =>
		pairs
			.filter(
				([key]) => lettersOf(key).replace(/^(granularadmin)?(access)?/, '') === lettersOf(name),
			)
			.map(([, value]) => value);
	const firstId = (...candidates: unknown[]): string | undefined =>
		candidates.map((one) => asPlainId(asText(one) ?? '')).find((id) => id && /[^0-]/.test(id));

	const ids: EventIds = { auditId: firstId(record.id), customerId: firstId(record.customerId) };
	if (subject === 'accessAssignment') ids.relationshipId = firstId(...named('relationshipId'));
	const name = subject && RESOURCE_ID[subject];
	const inAuditId = asGuid(ids.auditId?.split('_').slice(2, -2)[0] ?? '');
	if (name) ids[name] ??= firstId(...named(name), inAuditId, ...values.map(({ id }) => id));
	return Object.fromEntries(Object.entries(ids).filter(([, id]) => id));
}

export function eventOfAuditRecord(eventName: string, listed: Row): RecoveredEvent {
	const auditRecord = readAuditRecord(listed);
	const ids = idsIn(auditRecord, findEvent(eventName)?.subject);
	return { item: recoveredItem(eventName, ids, listed.operationDate), auditRecord };
}
