import { GDAP } from '../../plumbing/api/clouds';
import { defineResource } from '../operation';
import { create } from './create';
import { getAll } from './getAll';

export const gdapAssignment = defineResource(
	{
		displayName: 'Operation',
		name: 'operation',
		type: 'options',
		noDataExpression: true,
		displayOptions: { show: { resource: ['gdapAssignment'] } },
		options: [
			{
				name: 'Create',
				value: 'create',
				action: 'Create GDAP assignment',
				description: "Give one of your security groups roles in a customer's tenant",
			},
			{
				name: 'Get Many',
				value: 'getAll',
				action: 'Get many GDAP assignments',
				description: 'List the groups that have roles through a relationship',
			},
		],
		default: 'getAll',
	},
	{ create, getAll },
	GDAP,
);
