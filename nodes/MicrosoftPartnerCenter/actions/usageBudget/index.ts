import { defineResource } from '../operation';
import { get } from './get';
import { set } from './set';

export const usageBudget = defineResource(
	{
		displayName: 'Operation',
		name: 'operation',
		type: 'options',
		noDataExpression: true,
		displayOptions: { show: { resource: ['usageBudget'] } },
		options: [
			{
				name: 'Get',
				value: 'get',
				action: 'Get usage budget',
				description: "Retrieve a customer's monthly Azure budget",
			},
			{
				name: 'Set',
				value: 'set',
				action: 'Set usage budget',
				description: "Set a customer's monthly Azure budget",
			},
		],
		default: 'get',
	},
	{ get, set },
);
