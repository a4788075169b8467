import { defineResource } from '../operation';
import { getAll } from './getAll';

export const license = defineResource(
	{
		displayName: 'Operation',
		name: 'operation',
		type: 'options',
		noDataExpression: true,
		displayOptions: { show: { resource: ['license'] } },
		options: [
			{
				name: 'Get Many',
				value: 'getAll',
				action: 'Get many licenses',
				description: 'List how many licenses of each product are bought, assigned and unassigned',
			},
		],
		default: 'getAll',
	},
	{ getAll },
);
