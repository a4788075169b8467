import type { INodeProperties } from 'n8n-workflow';

import { guidOf } from '../../domain/reads/customers';
import type { Row } from '../../plumbing/common/json';
import { ID_KINDS } from '../../plumbing/input/ids';
import { keepOnly } from '../simplify';

export const STATUSES = ['Active', 'Investigating', 'Resolved'] as const;

export const statusField: INodeProperties = {
	displayName: 'Status',
	name: 'status',
	type: 'options',
	options: [
		{ name: 'Active', value: 'Active' },
		{ name: 'Investigating', value: 'Investigating' },
		{ name: 'Resolved', value: 'Resolved' },
	],
	default: 'Active',
};

export const azureSubscriptionField: INodeProperties = {
	displayName: 'Azure Subscription ID',
	name: 'subscriptionId',
	type: 'string',
	default: '',
	placeholder: `e.g. ${ID_KINDS.subscriptionId.example}`,
	description:
		"An alert and the trigger give it as 'subscriptionId'. It is not the Azure plan's ID.",
};

export function alertRow(alert: Row): Row {
	const customerId = guidOf(alert.customerTenantId) || null;
	return { ...alert, customerId, customerName: alert.customerFriendlyName ?? null };
}

export const simplifyAlert = keepOnly(
	'eventId',
	'eventTime',
	'eventStatus',
	'eventType',
	'severity',
	'isTest',
	'displayName',
	'description',
	'customerId',
	'customerName',
	'subscriptionId',
	'resourceName',
	'affectedResources',
	'resolvedReason',
);
