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

/**
 * Each family's names, and how its payload is made. `audit` describes the record that the
 * payload points to, and `logged` one that only the audit log lists.
 */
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
		({ id, licenses }) => ({
			ResourceUri: `${PLAIN_API}/webhooks/v1/customers/${id}/subscriptions/${licenses.id}`,
			ResourceName: 'subscription',
			audit: {
				resourceId: licenses.id,
				customizedData: [{ key: 'SubscriptionId', value: licenses.id }],
				values: [5, licenses.quantity].map((Quantity) => ({
					Id: licenses.id,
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
		(_, { data, invoiceId = data.invoices[0].id }) => ({
			ResourceUri: `${API}/v1/invoices/${invoiceId}`,
			ResourceName: 'invoice',
		}),
	],
	[
		[...named('referral-', 'created updated'), ...named('related-referral-', 'created updated')],
		(_, { data }) => ({
			ResourceUri: `${API}/engagements/v1/referrals/${data.referrals[0].id}`,
			ResourceName: 'referral',
			logged: { values: [undefined, { Id: data.referrals[0].id }] },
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
				resourceId: IDS.relationship,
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
			logged: { values: [undefined, { Id: IDS.assignment, RelationshipId: IDS.relationship }] },
		}),
	],
	[
		named('dap-admin-relationship-', 'approved terminated'),
		(_, { audit }) => ({ ResourceUri: null, ResourceName: 'PartnerCustomerDap', audit }),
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
			logged: { customizedData: [{ key: 'SubscriptionId', value: IDS.azureSubscription }] },
		}),
	],
	// Undocumented. These are the routes at which a migration and its schedule are read.
	[
		named('new-commerce-migration-', 'created completed failed'),
		({ id }) => ({
			ResourceUri: `${API}/v1/customers/${id}/migrations/newcommerce/${IDS.migration}`,
			logged: { resourceId: IDS.migration, values: [undefined, { Id: IDS.migration }] },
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
			audit: {
				resourceId: IDS.transfer,
				values: ['Active', 'Completed'].map((Status) => ({ Id: IDS.transfer, Status })),
			},
		}),
	],
];

const EVENT_NAMES = FAMILIES.flatMap(([names]) => names);
let sequence = 0;

const UNIX_EPOCH_IN_TICKS = 621_355_968_000_000_000n;
const LOGGED_UNDER_OWN_NAME =
	/^(granular-admin-(?!relationship-(created|updated|auto))|dap-|azure-fraud|(create|update)-transfer|reseller-)/;

const uniqueTime = (now = Date.now()) =>
	new Date(now).toISOString().replace('Z', String(++sequence % 10_000).padStart(4, '0'));

/** The operation under which the audit log lists an event. A renewal, for one, has none. */
function operationOf(eventName) {
	const [, related, verb] = /^(related-)?referral-(create|update)d$/.exec(eventName) ?? [];
	if (verb) return `${verb}_${related ? 'related_' : ''}referral`;
	if (LOGGED_UNDER_OWN_NAME.test(eventName)) return eventName.replaceAll('-', '_');
	return {
		'subscription-updated': 'update_subscription',
		'new-commerce-migration-created': 'create_new_commerce_migration',
	}[eventName];
}

/** An event's record has its time to the last digit, which the id repeats in ticks. */
function auditRecord(customer, eventName, time, { resourceId, values = [], customizedData }) {
	const operationType = operationOf(eventName);
	const ticks =
		UNIX_EPOCH_IN_TICKS + BigInt(Date.parse(`${time}Z`)) * 10_000n + BigInt(time.slice(-4));
	const operation = (operationType ?? eventName).replace(/[_-]/g, '');
	const [resourceOldValue, resourceNewValue] = values.map((value) => JSON.stringify(value));
	return {
		id: [APP.tenantId, customer.id, resourceId, operation, ticks]
			.filter(Boolean)
			.join('_')
			.toLowerCase(),
		customerId: customer.id,
		userPrincipalName: 'admin@partner.example',
		operationType,
		operationStatus: 'succeeded',
		operationDate: `${time}Z`,
		resourceOldValue,
		resourceNewValue,
		customizedData,
	};
}

/**
 * The bytes of a new event. No two are alike, as their times differ in the last four digits.
 * `hasAuditUri` and `hasAuditId` give the older forms, which lack them.
 */
function createEvent(
	data,
	eventName,
	{
		customer = data.customers[0],
		hasAuditUri = true,
		hasAuditId = true,
		time = uniqueTime(),
		...details
	} = {},
) {
	const [, build = () => ({})] = FAMILIES.find(([names]) => names.includes(eventName)) ?? [];
	const { audit, logged, ...fields } = build(customer, { data, ...details });
	const record = auditRecord(customer, eventName, time, audit ?? logged ?? {});
	data.eventAudits.set(record.id, record);
	if (record.operationType)
		data.auditRecords.push({ ...record, id: hasAuditId ? record.id : undefined });
	return JSON.stringify({
		EventName: eventName,
		...fields,
		AuditUri: audit && hasAuditUri ? `${API}/auditactivity/v1/auditrecords/${record.id}` : null,
		// Trailing zeros are dropped.
		ResourceChangeUtcDate: `${time.replace(/\.?0+$/, '')}+00:00`,
	});
}

module.exports = { EVENT_NAMES, IDS, createEvent, uniqueTime };
