const { createHash } = require('node:crypto');
const { APP } = require('./entra');

const DAY = 86_400_000;
const NAMES = [
	'Contoso',
	'Fabrikam',
	'Northwind Traders',
	'Tailspin Toys',
	'Müller & Söhne',
	'Woodgrove Bank',
];

/** The same id for the same label, in every run. */
function guid(label) {
	const hex = createHash('sha256').update(label).digest('hex');
	return hex.replace(/^(.{8})(.{4})(.{4})(.{4})(.{12}).*/, '$1-$2-$3-$4-$5');
}

const dayIn = (days) => new Date(Date.now() + days * DAY).toISOString().slice(0, 10);

function subscription(label, fields) {
	return {
		// Partner Center spells the same GUID in either case.
		id: guid(label).toUpperCase(),
		friendlyName: fields.offerName,
		quantity: 1,
		status: 'active',
		autoRenewEnabled: true,
		billingCycle: 'monthly',
		commitmentEndDate: '9999-12-10T00:00:00Z',
		...fields,
	};
}

/** A product in the customer's tenant, whoever sold it. */
function sku(name, partNumber, fields) {
	const counts = { active: 0, warning: 0, suspended: 0, consumed: 0 };
	return {
		name,
		partNumber,
		...counts,
		targetType: 'User',
		group: 'group1',
		isPaid: true,
		...fields,
	};
}

function skusOf({ licenses, otherSkus, basicSeats }) {
	const seats = { active: licenses.quantity, consumed: 9, ...basicSeats };
	return [sku(licenses.offerName, 'O365_BUSINESS_ESSENTIALS', seats), ...otherSkus];
}

/** `azure` is 'plan', 'legacy' or 'none'. */
function customer(index, { azure = 'plan', isRelated = true, budget } = {}) {
	const orderId = `Ord-${index}_aZ`;
	// The fixtures have the id that this label gives.
	const licenses = subscription(`licences ${index}`, {
		offerId: 'CFQ7TTC0LH18:0001:CFQ7TTC0P0Q1',
		offerName: 'Microsoft 365 Business Basic',
		quantity: 12,
		billingType: 'license',
		productType: { id: 'OnlineServicesNCE', displayName: 'OnlineServicesNCE' },
		termDuration: 'P1Y',
		renewalTermDuration: '',
		commitmentEndDate: `${dayIn(20 + 100 * (index % 3))}T00:00:00Z`,
		isTrial: false,
		orderId,
	});
	const offer =
		azure === 'plan'
			? { offerId: 'DZH318Z0BPS6:0001:DZH318Z0BML6', offerName: 'Azure plan' }
			: { offerId: 'MS-AZR-0145P', offerName: 'Microsoft Azure' };
	const usage =
		azure === 'none'
			? undefined
			: subscription(`azure ${index}`, { ...offer, billingType: 'usage', orderId });
	return {
		id: guid(`customer ${index}`),
		name: NAMES[index] ?? `Customer ${String(index).padStart(4, '0')}`,
		domain: `customer${index}.onmicrosoft.com`,
		azure,
		isRelated,
		budget,
		orderId,
		licenses,
		usage,
		subscriptions: usage ? [licenses, usage] : [licenses],
		otherSkus: [sku('Power BI Pro', 'POWER_BI_PRO', { active: 2, consumed: 2 })],
		costs: [28.828607667444054 + index, 100.00000001],
		provisioning: 'success',
	};
}

/** One customer of each kind that a sweep meets. */
function mixedCustomers() {
	const kinds = [
		{ budget: 100 },
		{ azure: 'legacy' },
		{ azure: 'none' },
		{ isRelated: false },
		{ budget: 1000 },
		{},
	];
	return kinds.map((kind, index) => customer(index, kind));
}

function invoices() {
	return [
		['G000000104', '2026-12-05', 'OneTime'],
		['G000000103', '2026-11-05', 'OneTime'],
		['D0200000AB', '2026-10-21', 'Recurring'],
		['D0200000AA', '2026-01-01', 'Recurring'],
		['D0200000A9', '2025-12-31', 'Recurring'],
	].map(([id, day, invoiceType], index) => ({
		id,
		invoiceDate: `${day}T00:00:00Z`,
		totalCharges: 2076.63 - index * 600,
		paidAmount: 0,
		currencyCode: 'USD',
		currencySymbol: '$',
		documentType: 'invoice',
		invoiceType,
	}));
}

function referrals() {
	return ['New', 'Active', 'Closed', 'New', 'New'].map((status, index) => ({
		id: guid(`referral ${index}`),
		name: `Deal ${index}`,
		status,
		substatus: { New: 'Pending', Active: 'Accepted', Closed: 'Won' }[status],
		direction: 'Incoming',
		createdDateTime: `2026-11-0${index + 1}T21:03:00.0000000Z`,
		updatedDateTime: `2026-12-0${5 - index}T08:00:00.0000000Z`,
		customerProfile: { name: NAMES[index], address: { country: 'US' } },
		details: {
			dealValue: 10000 * (index + 1),
			currency: 'USD',
			notes: 'Wants help with a migration.',
		},
	}));
}

/** The last is of a newer kind, which only the newer events model lists. */
function fraudAlerts([{ id, name }]) {
	return ['entitlement', 'other entitlement', 'other entitlement'].map((label, index) => ({
		eventId: `fraud-${index + 1}`,
		eventStatus: 'Active',
		customerTenantId: id,
		customerFriendlyName: name,
		subscriptionId: guid(label),
		hitCount: '10',
		...(index === 2 && { eventType: 'UsageAnomalyDetection', severity: 'High' }),
	}));
}

const ROLES = {
	helpdesk: '729827e3-9c14-49f7-bb1b-9608f156bbb8',
	reader: '88d8e3e3-8f55-4a1e-953a-9b9898b8876b',
	exchange: '29232cdf-9323-42fd-ade2-1d097af3e4de',
	global: '62e90394-69f5-4237-9190-012177145e10',
	groups: 'fdd7a751-b60b-444a-984c-02652fe8fa1c',
	unnamed: guid('a role that Entra adds later'),
};

const timeIn = (days) => new Date(Date.now() + days * DAY).toISOString();
const accessDetailsOf = (roles) => ({
	unifiedRoles: roles.map((roleDefinitionId) => ({ roleDefinitionId })),
});

function relationship(
	displayName,
	customer,
	status,
	days,
	{ roles = [ROLES.helpdesk, ROLES.reader], ...fields } = {},
) {
	return {
		id: `${guid(displayName)}-${APP.tenantId}`,
		displayName,
		duration: 'P730D',
		customer: customer ? { tenantId: customer.id, displayName: customer.name } : null,
		accessDetails: accessDetailsOf(roles),
		status,
		autoExtendDuration: 'PT0S',
		createdDateTime: timeIn(-20),
		lastModifiedDateTime: timeIn(-20),
		activatedDateTime: ['created', 'approvalPending'].includes(status) ? '' : timeIn(-19),
		endDateTime: timeIn(days),
		...fields,
	};
}

/** Records at both edges and the middle of each day, where windows would lose or repeat one. */
function auditRecords(customers, now) {
	const today = now - (now % DAY);
	const times = Array.from({ length: 91 }, (_, age) => today - age * DAY)
		.flatMap((day) => [day, day + DAY / 2, day + DAY - 1])
		.filter((time) => time <= now);
	return times.map((time, index) => ({
		id: `record-${time}`,
		customerId: customers[index % 2].id,
		customerName: customers[index % 2].name,
		userPrincipalName: 'admin@partner.example',
		resourceType: index % 3 ? 'subscription' : 'customer_user',
		operationType: index % 3 ? 'update_subscription' : 'update_customer_user',
		operationStatus: 'succeeded',
		operationDate: new Date(time).toISOString().replace('Z', '0000Z'),
		resourceOldValue: '{"Quantity":1}',
		resourceNewValue: '{"Quantity":2}',
	}));
}

function tidyCustomers(count) {
	return count ? Array.from({ length: count }, (_, index) => customer(index)) : mixedCustomers();
}

/** A small, tidy tenant, for the tests of one thing at a time. */
function createData({ customerCount, customers = tidyCustomers(customerCount) } = {}) {
	return {
		customers,
		customersById: new Map(customers.map((one) => [one.id, one])),
		invoices: invoices(),
		/** What the lines of an invoice are, where they are not the default ones. */
		exports: new Map(),
		relationships: [relationship('Support', customers[0], 'active', 20)],
		/** By the id of their relationship. */
		assignments: new Map(),
		carts: [],
		/** Those that carts have made. */
		orders: [],
		referrals: referrals(),
		fraudAlerts: fraudAlerts(customers),
		auditRecords: auditRecords(customers, Date.now()),
		/** The records that events point to, by audit id. */
		eventAudits: new Map(),
	};
}

module.exports = {
	DAY,
	ROLES,
	accessDetailsOf,
	createData,
	customer,
	dayIn,
	guid,
	relationship,
	sku,
	skusOf,
	subscription,
	timeIn,
};
