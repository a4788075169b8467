import type { Row } from '../../plumbing/common/json';
import { readAuditRecord } from '../reads/auditRecords';
import { findEvent, type Subject } from './catalogue';
import { toItem } from './item';
import { parseEvent } from './parse';

const API = 'https://api.partnercenter.microsoft.com';
const PARTNER = '00000000-0000-4000-8000-000000000001';
const CUSTOMER = '00000000-0000-4000-8000-000000000002';
const ID = '00000000-0000-4000-8000-000000000003';
const CUSTOMER_NAME = 'Sample Customer';
const CUSTOMER_URI = `${API}/v1/customers/${CUSTOMER}`;
const GDAP_URI = `https://partner.microsoft.com/granularAdminRelationships/${ID}-${PARTNER}`;
const DATE = '2026-01-15T09:30:00+00:00';

interface Sample {
	resourceName: string | null;
	uri: string | null;
	resource: Row | null;
	/** The fields that the change began with. An event without them has no audit record. */
	before?: Row;
}

const PARTY = { customer: { tenantId: CUSTOMER, organizationDisplayName: CUSTOMER_NAME } };

const SAMPLES: Record<Subject, Sample> = {
	subscription: {
		resourceName: 'subscription',
		uri: `${CUSTOMER_URI}/subscriptions/${ID}`,
		resource: {
			id: ID,
			offerId: 'CFQ7TTC0LH18:0001',
			termDuration: 'P1Y',
			billingCycle: 'monthly',
			offerName: 'Sample Offer',
			friendlyName: 'Sample Offer',
			quantity: 12,
			status: 'active',
		},
		before: { quantity: 5 },
	},
	invoice: {
		resourceName: 'invoice',
		uri: `${API}/v1/invoices/G000000000`,
		resource: {
			id: 'G000000000',
			invoiceDate: DATE,
			totalCharges: 1234.56,
			currencyCode: 'USD',
			isVoid: false,
			replacesInvoiceId: null,
		},
	},
	customer: {
		resourceName: 'Customer',
		uri: CUSTOMER_URI,
		resource: {
			id: CUSTOMER,
			companyProfile: { companyName: CUSTOMER_NAME, domain: 'sample.example' },
			relationshipToPartner: 'reseller',
		},
		before: { relationshipToPartner: 'none' },
	},
	validation: {
		resourceName: 'test',
		uri: `${API}/webhooks/v1/registration/validationEvents/${ID}`,
		resource: { correlationId: ID, status: 'Submitted', results: [] },
	},
	transfer: {
		resourceName: 'Transfer',
		uri: CUSTOMER_URI,
		resource: { id: ID, status: 'Completed', customerTenantId: CUSTOMER, lineItems: [] },
		before: { status: 'Active' },
	},
	migration: {
		resourceName: 'migration',
		uri: `${CUSTOMER_URI}/migrations/newcommerce/${ID}`,
		resource: { id: ID, status: 'Completed', customerTenantId: CUSTOMER, quantity: 12 },
		before: { status: 'Processing' },
	},
	fraud: {
		resourceName: null,
		uri: `${API}/v1/fraudEvents?SubscriptionId=${ID}&EventStatus=Active`,
		resource: {
			fraudEvents: [
				{
					eventStatus: 'Active',
					subscriptionId: ID,
					subscriptionName: 'Sample Azure subscription',
					customerTenantId: CUSTOMER,
					customerFriendlyName: CUSTOMER_NAME,
				},
			],
		},
	},
	budget: {
		resourceName: 'usagerecords',
		uri: `${API}/v1/customers/usagerecords`,
		resource: {
			customers: [
				{
					customerId: CUSTOMER,
					customerName: CUSTOMER_NAME,
					customerDomain: 'sample.example',
					budget: { amount: 100 },
					percentUsed: 120,
					totalCost: 120,
					currencyCode: 'USD',
				},
			],
		},
	},
	referral: {
		resourceName: 'referral',
		uri: `${API}/engagements/v1/referrals/${ID}`,
		resource: {
			id: ID,
			status: 'New',
			customerProfile: { name: CUSTOMER_NAME },
			details: { dealValue: 10000, currency: 'USD' },
		},
	},
	gdap: {
		resourceName: 'GranularAdminRelationship',
		uri: GDAP_URI,
		resource: { id: `${ID}-${PARTNER}`, status: 'approved', ...PARTY },
		before: { status: 'approvalPending' },
	},
	accessAssignment: {
		resourceName: 'GranularAdminAccessAssignment',
		uri: `${GDAP_URI}/accessAssignments/${ID}`,
		resource: { id: ID, status: 'active', ...PARTY },
		before: { status: 'pending' },
	},
	dap: { resourceName: 'PartnerCustomerDap', uri: null, resource: null },
};

const UNKNOWN_EVENT: Sample = { resourceName: null, uri: null, resource: null };

function sampleDetails({ resource, before }: Sample): Row {
	const record = before && {
		customerId: CUSTOMER,
		customerName: CUSTOMER_NAME,
		userPrincipalName: 'admin@sample.example',
		operationDate: DATE,
		resourceOldValue: { ...resource, ...before },
		resourceNewValue: resource,
	};
	return {
		customerName: before || resource?.fraudEvents ? CUSTOMER_NAME : null,
		customerDomain: before || resource?.fraudEvents ? 'sample.example' : null,
		resource: structuredClone(resource),
		auditRecord: record ? readAuditRecord(record) : null,
	};
}

/** A made-up event that goes through the real parser, so it has the fields that a real one has. */
export function sampleEvent(eventName: string, { withDetails }: { withDetails: boolean }): Row {
	const subject = findEvent(eventName)?.subject;
	const sample = subject ? SAMPLES[subject] : UNKNOWN_EVENT;
	const auditId = `${PARTNER}_${CUSTOMER}_${ID}_sample_0`;
	const payload = {
		EventName: eventName,
		// A migration that never started is named by its schedule.
		ResourceUri: eventName.endsWith('schedule-failed')
			? `${CUSTOMER_URI}/migrations/newcommerce/schedules/${ID}`
			: sample.uri,
		ResourceName: sample.resourceName,
		AuditUri: sample.before ? `${API}/auditactivity/v1/auditrecords/${auditId}` : null,
		ResourceChangeUtcDate: DATE,
	};
	const event = parseEvent(Buffer.from(JSON.stringify(payload)));
	return toItem(
		{ isSample: true, ...event, source: 'webhook' },
		withDetails ? sampleDetails(sample) : undefined,
	);
}
