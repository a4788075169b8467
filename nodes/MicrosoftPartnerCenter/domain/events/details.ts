import { asRow, asRows, asText, isRow, type Row } from '../../plumbing/common/json';
import { attempt, Problem, type Result } from '../../plumbing/common/problem';
import { route } from '../../plumbing/common/urls';
import { readAuditRecord } from '../reads/auditRecords';
import { getCustomer, guidOf, identityOfCustomer, nameOfCustomer } from '../reads/customers';
import { findEvent, type Subject } from './catalogue';
import type { EventFields } from './parse';
import { RESOURCE_LOOKUPS, type Sources } from './resourceLookups';

/** Reading these takes a Graph token, and their audit record has the same facts. */
const DESCRIBED_BY_AUDIT_RECORD: Array<Subject | undefined> = ['gdap', 'accessAssignment', 'dap'];

async function fetchAuditRecord(
	{ auditId, auditUri }: EventFields,
	sources: Sources,
): Promise<Row | null> {
	if (!auditId && !auditUri) return null;
	if (!auditId)
		throw new Problem(
			"The event's AuditUri names no record that can be read",
			"Look for it in the field 'raw', which has the event as Microsoft sent it.",
		);
	const client = await sources.partnerCenter();
	const record = await client.json({ path: route`/auditactivity/v1/auditrecords/${auditId}` });
	if (isRow(record)) return readAuditRecord(record);
	throw new Problem(
		'Partner Center does not have it yet',
		'Try Event > Get Details after a Wait node.',
	);
}

function customerIn(resource: Row, auditRecord: Row): { id?: string; name?: string } {
	const [fraudEvent = {}] = asRows(resource.fraudEvents);
	const party = asRow(resource.customer);
	const first = (...values: unknown[]): string | undefined => values.map(asText).find(Boolean);
	return {
		id: first(fraudEvent.customerTenantId, party.tenantId, auditRecord.customerId),
		name: first(
			nameOfCustomer(resource),
			fraudEvent.customerFriendlyName,
			party.organizationDisplayName,
			party.displayName,
			auditRecord.customerName,
		),
	};
}

function valueOf(result: Result<Row | null>): Row | null {
	return result.ok ? result.value : null;
}

/** Never throws: whatever could be found is returned, and `detailsError` says what could not. */
export async function lookUpDetails(
	event: EventFields,
	sources: Sources,
	knownRecord?: Row,
): Promise<Row> {
	const subject = findEvent(event.eventName)?.subject;
	const { customerId } = event;
	const [found, audited, customer] = await Promise.all([
		attempt(async () => (subject && (await RESOURCE_LOOKUPS[subject]?.(event, sources))) ?? null),
		attempt(async () => knownRecord ?? (await fetchAuditRecord(event, sources))),
		attempt(async () =>
			customerId && subject !== 'customer'
				? await getCustomer(await sources.partnerCenter(), customerId)
				: null,
		),
	]);

	const auditRecord = valueOf(audited);
	const resource = DESCRIBED_BY_AUDIT_RECORD.includes(subject)
		? (auditRecord?.resourceNewValue ?? auditRecord?.resourceOldValue ?? null)
		: valueOf(found);
	const named = customerIn(asRow(resource), auditRecord ?? {});
	// A fraud event names its customer only in its details.
	const late =
		subject === 'fraud' && !customerId && named.id
			? await attempt(
					async () => await getCustomer(await sources.partnerCenter(), guidOf(named.id)),
				)
			: customer;
	const customerName = nameOfCustomer(valueOf(customer) ?? {}) ?? named.name ?? null;
	const errors = [
		!found.ok && `Resource: ${found.problem.summary}`,
		!audited.ok && `Audit record: ${audited.problem.summary}`,
		!customer.ok && !customerName && `Customer: ${customer.problem.summary}`,
	].filter(Boolean);

	return {
		...(!customerId && named.id && { customerId: guidOf(named.id) }),
		customerName,
		customerDomain: identityOfCustomer(valueOf(late) ?? asRow(resource)).customerDomain,
		resource,
		auditRecord,
		...(errors.length > 0 && { detailsError: errors.join('\n') }),
	};
}
