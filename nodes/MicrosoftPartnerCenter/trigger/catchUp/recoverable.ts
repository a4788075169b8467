import { isSelected } from '../../domain/events/selection';
import { lettersOf } from '../../plumbing/common/text';

export const INVOICE_READY = 'invoice-ready';

/** Their audit operation is their own name, with underscores. */
const NAMED_ALIKE = [
	'azure-fraud-event-detected',
	'create-transfer',
	'update-transfer',
	'dap-admin-relationship-approved',
	'dap-admin-relationship-terminated',
	'dap-admin-relationship-terminated-by-microsoft',
	'granular-admin-access-assignment-activated',
	'granular-admin-access-assignment-created',
	'granular-admin-access-assignment-deleted',
	'granular-admin-access-assignment-updated',
	'granular-admin-relationship-activated',
	'granular-admin-relationship-approved',
	'granular-admin-relationship-expired',
	'granular-admin-relationship-terminated',
	'reseller-relationship-accepted-by-customer',
];

/** Microsoft publishes no such table: each pair is inferred from the names. */
const EVENT_BY_OPERATION = new Map(
	[
		['update_subscription', 'subscription-updated'],
		['upgrade_subscription', 'subscription-updated'],
		['convert_trial_subscription', 'subscription-updated'],
		['create_referral', 'referral-created'],
		['update_referral', 'referral-updated'],
		['create_related_referral', 'related-referral-created'],
		['update_related_referral', 'related-referral-updated'],
		['create_new_commerce_migration', 'new-commerce-migration-created'],
		...NAMED_ALIKE.map((name) => [name, name]),
	].map(([operation, eventName]) => [lettersOf(operation), eventName]),
);

const RECOVERABLE = new Set([INVOICE_READY, ...EVENT_BY_OPERATION.values()]);

export function eventOfOperation(operationType: unknown): string | undefined {
	return EVENT_BY_OPERATION.get(lettersOf(operationType));
}

export function isRecoverable(eventName: string): boolean {
	return RECOVERABLE.has(eventName);
}

export function recoverableAmong(selection: string[]): string[] {
	return [...RECOVERABLE].filter((name) => isSelected(selection, name));
}
