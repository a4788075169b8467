/** What an event is about, which decides its ids and where its details come from. */
export type Subject =
	| 'accessAssignment'
	| 'budget'
	| 'customer'
	| 'dap'
	| 'fraud'
	| 'gdap'
	| 'invoice'
	| 'migration'
	| 'referral'
	| 'subscription'
	| 'transfer'
	| 'validation';

export interface KnownEvent {
	name: string;
	label: string;
	subject: Subject;
	/** What has happened, as a sentence without its full stop. */
	happened: string;
	description: string;
}

const EVENTS: Array<
	[name: string, label: string, subject: Subject, happened: string, note?: string]
> = [
	[
		'azure-fraud-event-detected',
		'Azure Fraud Event Detected',
		'fraud',
		'Microsoft suspects fraud or abuse in an Azure subscription',
	],
	[
		'dap-admin-relationship-approved',
		'DAP Relationship Approved',
		'dap',
		'A customer granted delegated admin privileges',
	],
	[
		'dap-admin-relationship-terminated',
		'DAP Relationship Terminated',
		'dap',
		'Delegated admin privileges were removed',
	],
	[
		'dap-admin-relationship-terminated-by-microsoft',
		'DAP Relationship Terminated by Microsoft',
		'dap',
		'Microsoft removed delegated admin privileges',
	],
	[
		'granular-admin-access-assignment-activated',
		'GDAP Access Assignment Activated',
		'accessAssignment',
		'An assignment of GDAP roles to a group became active',
	],
	[
		'granular-admin-access-assignment-created',
		'GDAP Access Assignment Created',
		'accessAssignment',
		'An assignment of GDAP roles to a group was created',
	],
	[
		'granular-admin-access-assignment-deleted',
		'GDAP Access Assignment Deleted',
		'accessAssignment',
		'An assignment of GDAP roles to a group was deleted',
	],
	[
		'granular-admin-access-assignment-updated',
		'GDAP Access Assignment Updated',
		'accessAssignment',
		'An assignment of GDAP roles to a group changed',
	],
	[
		'granular-admin-relationship-activated',
		'GDAP Relationship Activated',
		'gdap',
		'A granular admin relationship became active',
	],
	[
		'granular-admin-relationship-approved',
		'GDAP Relationship Approved',
		'gdap',
		'A granular admin relationship was approved by the customer',
	],
	[
		'granular-admin-relationship-auto-extended',
		'GDAP Relationship Auto-Extended',
		'gdap',
		'A granular admin relationship was extended automatically',
	],
	[
		'granular-admin-relationship-created',
		'GDAP Relationship Created',
		'gdap',
		'A granular admin relationship was created',
	],
	[
		'granular-admin-relationship-expired',
		'GDAP Relationship Expired',
		'gdap',
		'A granular admin relationship reached its end date',
	],
	[
		'granular-admin-relationship-terminated',
		'GDAP Relationship Terminated',
		'gdap',
		'A granular admin relationship was ended early',
	],
	[
		'granular-admin-relationship-updated',
		'GDAP Relationship Updated',
		'gdap',
		'A granular admin relationship changed',
	],
	[
		'indirect-reseller-relationship-accepted-by-customer',
		'Indirect Reseller Relationship Accepted',
		'customer',
		"A customer accepted an indirect reseller's invitation",
	],
	['invoice-ready', 'Invoice Ready', 'invoice', 'Microsoft issued a new invoice to you'],
	[
		'new-commerce-migration-completed',
		'Migration Completed',
		'migration',
		'A migration to new commerce finished',
	],
	[
		'new-commerce-migration-created',
		'Migration Created',
		'migration',
		'A migration to new commerce began',
	],
	[
		'new-commerce-migration-failed',
		'Migration Failed',
		'migration',
		'A migration to new commerce failed',
	],
	[
		'new-commerce-migration-schedule-failed',
		'Migration Schedule Failed',
		'migration',
		'A migration to new commerce could not start at its scheduled time',
	],
	['referral-created', 'Referral Created', 'referral', 'A new referral arrived'],
	['referral-updated', 'Referral Updated', 'referral', 'A referral changed'],
	[
		'related-referral-created',
		'Related Referral Created',
		'referral',
		'Another party added a referral to a deal that you share',
	],
	[
		'related-referral-updated',
		'Related Referral Updated',
		'referral',
		"Another party's referral changed in a deal that you share",
	],
	[
		'reseller-relationship-accepted-by-customer',
		'Reseller Relationship Accepted',
		'customer',
		'A customer accepted your reseller invitation',
	],
	[
		'subscription-active',
		'Subscription Active',
		'subscription',
		'A subscription became active',
		'Microsoft may send this to sandboxes only.',
	],
	[
		'subscription-pending',
		'Subscription Pending',
		'subscription',
		'A subscription was ordered and is not active yet',
	],
	[
		'subscription-renewed',
		'Subscription Renewed',
		'subscription',
		'A subscription began a new term',
	],
	[
		'subscription-updated',
		'Subscription Updated',
		'subscription',
		'A subscription changed',
		'That can be its licenses, status or terms. It can arrive up to 48 hours late.',
	],
	['test-created', 'Test Event', 'validation', 'You asked Partner Center for a validation event'],
	[
		'complete-transfer',
		'Transfer Completed',
		'transfer',
		'A transfer of subscriptions between partners finished',
	],
	[
		'create-transfer',
		'Transfer Created',
		'transfer',
		'A transfer of subscriptions between partners was requested',
	],
	[
		'expire-transfer',
		'Transfer Expired',
		'transfer',
		'A transfer of subscriptions between partners was not answered in time',
	],
	[
		'fail-transfer',
		'Transfer Failed',
		'transfer',
		'A transfer of subscriptions between partners failed',
	],
	[
		'update-transfer',
		'Transfer Updated',
		'transfer',
		'A transfer of subscriptions between partners changed',
	],
	[
		'usagerecords-thresholdExceeded',
		'Usage Threshold Exceeded',
		'budget',
		"A customer's Azure usage passed the budget that you set",
	],
];

export const CATALOGUE: KnownEvent[] = EVENTS.map(([name, label, subject, happened, note]) => ({
	name,
	label,
	subject,
	happened,
	description: note ? `${happened}. ${note}` : happened,
}));

export const REFERRAL_EVENTS = CATALOGUE.filter(({ subject }) => subject === 'referral').map(
	({ name }) => name,
);

const BY_NAME = new Map(CATALOGUE.map((event) => [event.name.toLowerCase(), event]));

export function findEvent(name: string | null | undefined): KnownEvent | undefined {
	return BY_NAME.get(name?.toLowerCase() ?? '');
}
