import { defineResource } from '../operation';
import { get } from './get';
import { getAll } from './getAll';

export const order = defineResource(
	{
		displayName: 'Operation',
		name: 'operation',
		type: 'options',
		noDataExpression: true,
		displayOptions: { show: { resource: ['order'] } },
		options: [
			{ name: 'Get', value: 'get', action: 'Get order', description: 'Retrieve one order' },
			{
				name: 'Get Many',
				value: 'getAll',
				action: 'Get many orders',
				description: "List a customer's orders",
			},
		],
		default: 'getAll',
	},
	{ get, getAll },
);
