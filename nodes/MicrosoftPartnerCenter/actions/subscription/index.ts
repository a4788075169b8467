import { defineResource } from '../operation';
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
				name: 'Get',
				value: 'get',
				action: 'Get subscription',
				description: 'Retrieve one subscription',
			},
			{
				name: 'Get Many',
				value: 'getAll',
				action: 'Get many subscriptions',
				description: "List a customer's subscriptions",
			},
		],
		default: 'getAll',
	},
	{ get, getAll },
);
