import { defineResource } from '../operation';
import { checkout } from './checkout';
import { create } from './create';
import { get } from './get';

export const cart = defineResource(
	{
		displayName: 'Operation',
		name: 'operation',
		type: 'options',
		noDataExpression: true,
		displayOptions: { show: { resource: ['cart'] } },
		options: [
			{
				name: 'Checkout',
				value: 'checkout',
				action: 'Check out cart',
				description: 'Buy what a cart holds, within your limits. It costs money.',
			},
			{
				name: 'Create',
				value: 'create',
				action: 'Create cart',
				description: 'Get a quote for new subscriptions. It buys nothing.',
			},
			{
				name: 'Get',
				value: 'get',
				action: 'Get cart',
				description: 'Retrieve a quote',
			},
		],
		default: 'create',
	},
	{ checkout, create, get },
);
