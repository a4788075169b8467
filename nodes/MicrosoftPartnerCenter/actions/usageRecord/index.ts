import { defineResource } from '../operation';
import { getByCustomer } from './getByCustomer';
import { getByMeter } from './getByMeter';
import { getByResource } from './getByResource';
import { getBySubscription } from './getBySubscription';
import { getSummary } from './getSummary';

export const usageRecord = defineResource(
	{
		displayName: 'Operation',
		name: 'operation',
		type: 'options',
		noDataExpression: true,
		displayOptions: { show: { resource: ['usageRecord'] } },
		options: [
			{
				name: 'Get by Customer',
				value: 'getByCustomer',
				action: 'Get usage by customer',
				description: "This period's Azure cost and budget of every customer",
			},
			{
				name: 'Get by Meter',
				value: 'getByMeter',
				action: 'Get usage by meter',
				description: "This period's Azure cost of each meter",
			},
			{
				name: 'Get by Resource',
				value: 'getByResource',
				action: 'Get usage by resource',
				description: "This period's cost of each resource in an Azure plan",
			},
			{
				name: 'Get by Subscription',
				value: 'getBySubscription',
				action: 'Get usage by subscription',
				description: "This period's cost of each Azure plan or legacy Azure subscription",
			},
			{
				name: 'Get Summary',
				value: 'getSummary',
				action: 'Get usage summary',
				description: "This period's total, with its first and last day",
			},
		],
		default: 'getByCustomer',
	},
	{ getByCustomer, getByMeter, getByResource, getBySubscription, getSummary },
);
