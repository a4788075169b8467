import { BILLING } from '../../plumbing/api/clouds';
import { defineResource } from '../operation';
import { getBilled } from './getBilled';
import { getBills } from './getBills';
import { getTrend } from './getTrend';
import { getUnbilled } from './getUnbilled';

export const invoiceLine = defineResource(
	{
		displayName: 'Operation',
		name: 'operation',
		type: 'options',
		noDataExpression: true,
		displayOptions: { show: { resource: ['invoiceLine'] } },
		options: [
			{
				name: 'Get Billed',
				value: 'getBilled',
				action: 'Get billed invoice lines',
				description: 'Export the lines of a new-commerce invoice',
			},
			{
				name: 'Get Customer Bills',
				value: 'getBills',
				action: 'Get customer bills',
				description: "Turn an invoice into each customer's bill, at your own prices",
			},
			{
				name: 'Get Trend',
				value: 'getTrend',
				action: 'Get daily usage trend',
				description: "Compare each customer's newest days of Azure spend with its usual day",
			},
			{
				name: 'Get Unbilled',
				value: 'getUnbilled',
				action: 'Get unbilled invoice lines',
				description: 'Export the lines that are not on an invoice yet',
			},
		],
		default: 'getBilled',
	},
	{ getBilled, getBills, getTrend, getUnbilled },
	BILLING,
);
