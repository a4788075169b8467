import { defineResource } from '../operation';
import { getAll } from './getAll';

export const reseller = defineResource(
	{
		displayName: 'Operation',
		name: 'operation',
		type: 'options',
		noDataExpression: true,
		displayOptions: { show: { resource: ['reseller'] } },
		options: [
			{
				name: 'Get Many',
				value: 'getAll',
				action: 'Get many resellers',
				description: "List an indirect provider's resellers",
			},
		],
		default: 'getAll',
	},
	{ getAll },
);
