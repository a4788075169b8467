import { defineResource } from '../operation';
import { changeQuantity } from './changeQuantity';
import { get } from './get';
import { getAll } from './getAll';

export const subscription = defineResource(
	{
		displayName: 'Operation',
		name: 'operation',
		type: 'options',
		noDataExpression: true,
		displayOptions: { show: { resource: ['subscription'] } },
		options: [
			{
				name: 'Change Quantity',
				value: 'changeQuantity',
				action: 'Change subscription quantity',
				description: 'Add or remove seats, now or at renewal. Added seats cost money.',
			},
			{
				name: 'Get',
				value: 'get',
				action: 'Get subscription',
				description: 'Retrieve one subscription',
			},
			{
				name: 'Get Many',
				value: 'getAll',
				action: 'Get many subscriptions',
				description: 'List subscriptions, with when each term ends and what happens then',
			},
		],
		default: 'getAll',
	},
	{ changeQuantity, get, getAll },
);
