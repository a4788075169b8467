import { defineResource } from '../operation';
import { getAll } from './getAll';
import { update } from './update';

export const fraudAlert = defineResource(
	{
		displayName: 'Operation',
		name: 'operation',
		type: 'options',
		noDataExpression: true,
		displayOptions: { show: { resource: ['fraudAlert'] } },
		options: [
			{
				name: 'Get Many',
				value: 'getAll',
				action: 'Get many fraud alerts',
				description: 'List what Microsoft suspects in Azure subscriptions',
			},
			{
				name: 'Update',
				value: 'update',
				action: 'Update fraud alerts',
				description: 'Set the status of named alerts. It stops no spending.',
			},
		],
		default: 'getAll',
	},
	{ getAll, update },
);
