import type { INodeProperties } from 'n8n-workflow';

import { customerField, listFields, simplifyField, subscriptionField } from '../fields';
import { refusalOptions } from '../sweep';

export const scopeFromSubscription: INodeProperties[] = [
	{
		displayName: 'Scope',
		name: 'scope',
		type: 'options',
		noDataExpression: true,
		options: [
			{ name: 'One Subscription', value: 'subscription' },
			{ name: 'One Customer', value: 'customer' },
			{ name: 'All Customers', value: 'allCustomers' },
		],
		default: 'subscription',
	},
	{ ...customerField, displayOptions: { show: { scope: ['subscription', 'customer'] } } },
	{ ...subscriptionField, displayOptions: { show: { scope: ['subscription'] } } },
];

export const sweepFields: INodeProperties[] = [
	...listFields,
	simplifyField,
	{ ...refusalOptions, displayOptions: { show: { scope: ['customer', 'allCustomers'] } } },
];

export const NO_USAGE =
	'Partner Center has no usage for this. Only Azure has usage, and licenses have none. Azure usage shows a day or more late.';
