import { defineResource } from '../operation';
import { get } from './get';
import { send } from './send';

export const validationEvent = defineResource(
	{
		displayName: 'Operation',
		name: 'operation',
		type: 'options',
		noDataExpression: true,
		displayOptions: { show: { resource: ['validationEvent'] } },
		options: [
			{
				name: 'Get',
				value: 'get',
				action: 'Get validation event',
				description: 'See how the delivery of a test event went',
			},
			{
				name: 'Send',
				value: 'send',
				action: 'Send validation event',
				description: 'Have Partner Center send a test event to the registered URL',
			},
		],
		default: 'send',
	},
	{ get, send },
);
