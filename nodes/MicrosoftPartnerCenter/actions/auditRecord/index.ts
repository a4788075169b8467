import { defineResource } from '../operation';
import { getAll } from './getAll';

export const auditRecord = defineResource(
	{
		displayName: 'Operation',
		name: 'operation',
		type: 'options',
		noDataExpression: true,
		displayOptions: { show: { resource: ['auditRecord'] } },
		options: [
			{
				name: 'Get Many',
				value: 'getAll',
				action: 'Get many audit records',
				description: 'List who changed what in the last 90 days, newest first',
			},
		],
		default: 'getAll',
	},
	{ getAll },
);
