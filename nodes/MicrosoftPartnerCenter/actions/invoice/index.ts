import { defineResource } from '../operation';
import { download } from './download';
import { get } from './get';
import { getAll } from './getAll';

export const invoice = defineResource(
	{
		displayName: 'Operation',
		name: 'operation',
		type: 'options',
		noDataExpression: true,
		displayOptions: { show: { resource: ['invoice'] } },
		options: [
			{
				name: 'Download PDF',
				value: 'download',
				action: 'Download invoice PDF',
				description: 'Retrieve an invoice as a PDF file',
			},
			{ name: 'Get', value: 'get', action: 'Get invoice', description: 'Retrieve one invoice' },
			{
				name: 'Get Many',
				value: 'getAll',
				action: 'Get many invoices',
				description: 'List the invoices that Microsoft issued to you',
			},
		],
		default: 'getAll',
	},
	{ download, get, getAll },
);
