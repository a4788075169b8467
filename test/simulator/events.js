const { guid } = require('./data');
const { APP } = require('./entra');

// Payloads name Microsoft's hosts, as real ones do. A receiver that followed them would leave loopback.
const API = 'https://api.partnercenter.microsoft.com';
const PLAIN_API = 'http://api.partnercenter.microsoft.com';
const GDAP = 'https://partner.microsoft.com/granularAdminRelationships';

const IDS = {
	transfer: guid('transfer'),
	migration: guid('migration'),
	schedule: guid('schedule'),
	relationship: `${guid('relationship')}-${APP.tenantId}`,
	assignment: guid('assignment'),
	azureSubscription: guid('entitlement'),
	correlation: guid('correlation'),
};

const named = (prefix, endings, suffix = '') =>
	endings.split(' ').map((ending) => prefix + ending + suffix);

/** Each family's names, and how its payload is made. `audit` holds the old and the new value. */
const FAMILIES = [
	[
		['test-created'],
		(_, { correlationId = IDS.correlation }) => ({
			ResourceUri: `${PLAIN_API}/webhooks/v1/registration/validationEvents/${correlationId}`,
			ResourceName: 'test',
		}),
	],
	[
		named('subscription-', 'updated active pending renewed'),
		({ id, licences }) => ({
			ResourceUri: `${PLAIN_API}/webhooks/v1/customers/${id}/subscriptions/${licences.id}`,
			ResourceName: 'subscription',
			audit: {
				resourceId: licences.id,
				values: [5, licences.quantity].map((Quantity) => ({
					Id: licences.id,
					Quantity,
					Attributes: { Etag: `v${Quantity}` },
				})),
			},
		}),
	],
	[
		['usagerecords-thresholdExceeded'],
		() => ({ ResourceUri: `${API}/v1/customers/usagerecords`, ResourceName: 'usagerecords' }),
	],
	[
		['invoice-ready'],
		(_, { data }) => ({
			ResourceUri: `${API}/v1/invoices/${data.invoices[0].id}`,
			ResourceName: 'invoice',
		}),
	],
	[
		[...named('referral-', 'created updated'), ...named('related-referral-', 'created updated')],
		(_, { data }) => ({
			ResourceUri: `${API}/engagements/v1/referrals/${data.referrals[0].id}`,
			ResourceName: 'referral',
		}),
	],
	[
		named(
			'granular-admin-relationship-',
			'approved activated terminated expired created updated auto-extended',
		),
		({ id, name }) => ({
			ResourceUri: `${GDAP}/${IDS.relationship}`,
			ResourceName: 'GranularAdminRelationship',
			audit: {
				values: [
					undefined,
					{ Id: IDS.relationship, Customer: { TenantId: id, OrganizationDisplayName: name } },
				],
			},
		}),
	],
	[
		named('granular-admin-access-assignment-', 'created activated updated deleted'),
		() => ({
			ResourceUri: `${GDAP}/${IDS.relationship}/accessAssignments/${IDS.assignment}`,
			ResourceName: 'GranularAdminAccessAssignment',
		}),
	],
	[
		named('dap-admin-relationship-', 'approved terminated'),
		() => ({ ResourceUri: null, ResourceName: 'PartnerCustomerDap' }),
	],
	[
		['dap-admin-relationship-terminated-by-microsoft'],
		() => ({ ResourceName: 'PartnerCustomerDap' }),
	],
	[
		named('', 'reseller indirect-reseller', '-relationship-accepted-by-customer'),
		({ id }) => ({
			ResourceUri: `${API}/v1/customers/${id}`,
			ResourceName: 'Customer',
			audit: {
				values: [
					undefined,
					{ Id: id, UserCredentials: { UserName: 'admin', Password: 'first-password' } },
				],
			},
		}),
	],
	[
		['azure-fraud-event-detected'],
		() => ({
			ResourceUri: `${API}/v1/fraudEvents?SubscriptionId=${IDS.azureSubscription}&EventStatus=Active`,
		}),
	],
	// Undocumented. These are the routes at which a migration and its schedule are read.
	[
		named('new-commerce-migration-', 'created completed failed'),
		({ id }) => ({
			ResourceUri: `${API}/v1/customers/${id}/migrations/newcommerce/${IDS.migration}`,
		}),
	],
	[
		['new-commerce-migration-schedule-failed'],
		({ id }) => ({
			ResourceUri: `${API}/v1/customers/${id}/migrations/newcommerce/schedules/${IDS.schedule}`,
		}),
	],
	[
		named('', 'create update complete fail expire', '-transfer'),
		({ id }) => ({
			ResourceUri: `${API}/v1/customers/${id}`,
			ResourceName: 'Transfer',
			audit: { resourceId: IDS.transfer, values: [{ Status: 'Active' }, { Status: 'Completed' }] },
		}),
	],
];

const EVENT_NAMES = FAMILIES.flatMap(([names]) => names);
let sequence = 0;

function recordAudit(data, customer, eventName, { resourceId, values }) {
	const operation = eventName.replaceAll('-', '');
	const ticks = 639_000_000_000_000_000n + BigInt(sequence);
	const id = [APP.tenantId, customer.id, resourceId, operation, ticks].filter(Boolean).join('_');
	const [resourceOldValue, resourceNewValue] = values.map((value) => JSON.stringify(value));
	data.eventAudits.set(id, {
		id,
		customerId: customer.id,
		userPrincipalName: 'admin@partner.example',
		resourceOldValue,
		resourceNewValue,
	});
	return `${API}/auditactivity/v1/auditrecords/${id}`;
}

/** The bytes of a new event. No two are alike, as their times differ in the last four digits. */
function createEvent(data, eventName, { customer = data.customers[0], ...details } = {}) {
	const [, build = () => ({})] = FAMILIES.find(([names]) => names.includes(eventName)) ?? [];
	const { audit, ...fields } = build(customer, { data, ...details });
	const fraction = String(++sequence % 10_000).padStart(4, '0');
	return JSON.stringify({
		EventName: eventName,
		...fields,
		AuditUri: audit ? recordAudit(data, customer, eventName, audit) : null,
		ResourceChangeUtcDate: new Date().toISOString().replace('Z', `${fraction}+00:00`),
	});
}

module.exports = { EVENT_NAMES, IDS, createEvent };
