import type { INodeProperties } from 'n8n-workflow';

import {
	customerField,
	listFields,
	optionsField,
	simplifyField,
	subscriptionField,
} from '../fields';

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

export const scopeFromCustomer: INodeProperties[] = [
	{
		displayName: 'Scope',
		name: 'scope',
		type: 'options',
		noDataExpression: true,
		options: [
			{ name: 'One Customer', value: 'customer' },
			{ name: 'All Customers', value: 'allCustomers' },
		],
		default: 'customer',
	},
	{ ...customerField, displayOptions: { show: { scope: ['customer'] } } },
];

export const sweepFields: INodeProperties[] = [
	...listFields,
	simplifyField,
	{
		...optionsField([
			{
				displayName: 'If a Customer Is Refused',
				name: 'onRefusal',
				type: 'options',
				options: [
					{
						name: 'Output an Error Item',
						value: 'item',
						description: "One item with 'error' and 'customerId' takes the place of its rows",
					},
					{ name: 'Skip', value: 'skip', description: 'Leave it out' },
					{ name: 'Stop', value: 'stop', description: 'Fail the node' },
				],
				default: 'item',
				description:
					'What to do when Partner Center refuses one of many customers or subscriptions, e.g. because the relationship has ended',
			},
		]),
		displayOptions: { show: { scope: ['customer', 'allCustomers'] } },
	},
];
