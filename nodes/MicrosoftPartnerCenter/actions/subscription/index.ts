import { defineResource } from '../operation';
import { changeQuantity } from './changeQuantity';
import { get } from './get';
import { getAll } from './getAll';
import { setTermEnd } from './setTermEnd';

export const subscription = defineResource(
	{
		displayName: 'Operation',
		name: 'operation',
		type: 'options',
		noDataExpression: true,
		displayOptions: { show: { resource: ['subscription'] } },
		options: [
			{
				name: 'Change Quantity',
				value: 'changeQuantity',
				action: 'Change subscription quantity',
				description: 'Add or remove seats, now or at renewal. Added seats cost money.',
			},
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
				description: 'List subscriptions, with when each term ends and what happens then',
			},
			{
				name: 'Set Term End',
				value: 'setTermEnd',
				action: 'Set subscription term end',
				description: 'Choose whether it renews, ends or goes on in an extended term',
			},
		],
		default: 'getAll',
	},
	{ changeQuantity, get, getAll, setTermEnd },
);
