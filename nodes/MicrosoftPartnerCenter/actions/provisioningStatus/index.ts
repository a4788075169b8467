import { defineResource } from '../operation';
import { getForOrder } from './getForOrder';
import { getForSubscription } from './getForSubscription';

export const provisioningStatus = defineResource(
	{
		displayName: 'Operation',
		name: 'operation',
		type: 'options',
		noDataExpression: true,
		displayOptions: { show: { resource: ['provisioningStatus'] } },
		options: [
			{
				name: 'Get for Order',
				value: 'getForOrder',
				action: 'Get provisioning status of order',
				description: 'See whether each line of an order is fulfilled',
			},
			{
				name: 'Get for Subscription',
				value: 'getForSubscription',
				action: 'Get provisioning status of subscription',
				description: 'See whether a change of licenses has been applied',
			},
		],
		default: 'getForSubscription',
	},
	{ getForOrder, getForSubscription },
);
