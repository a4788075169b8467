import { defineResource } from '../operation';
import { getDetails } from './getDetails';

export const event = defineResource(
	{
		displayName: 'Operation',
		name: 'operation',
		type: 'options',
		noDataExpression: true,
		displayOptions: { show: { resource: ['event'] } },
		options: [
			{
				name: 'Get Details',
				value: 'getDetails',
				action: 'Get details of event',
				description:
					'Add the resource, customer name and audit record to an event from the trigger',
			},
		],
		default: 'getDetails',
	},
	{ getDetails },
);
