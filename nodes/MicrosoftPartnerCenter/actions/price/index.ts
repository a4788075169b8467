import { PRICES } from '../../plumbing/api/clouds';
import { defineResource } from '../operation';
import { download } from './download';
import { get } from './get';
import { getAll } from './getAll';

export const price = defineResource(
	{
		displayName: 'Operation',
		name: 'operation',
		type: 'options',
		noDataExpression: true,
		displayOptions: { show: { resource: ['price'] } },
		options: [
			{
				name: 'Download',
				value: 'download',
				action: 'Download price list',
				description: 'Get a whole price list as a CSV file',
			},
			{
				name: 'Get',
				value: 'get',
				action: 'Get price',
				description: "Find the price of one subscription's product, today or on a later date",
			},
			{
				name: 'Get Many',
				value: 'getAll',
				action: 'Get many prices',
				description: 'Search a price list',
			},
		],
		default: 'get',
	},
	{ download, get, getAll },
	PRICES,
);
