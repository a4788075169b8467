import type { INodeProperties } from 'n8n-workflow';

import { optionsField } from '../fields';
import { billedInvoiceField, lineFilters, timeLimitOption } from './fields';
import { sumCheckOptions } from './totalsOptions';

const OF_INVOICE = { show: { '/source': ['invoice'] } };
const OF_OWN_LINES = { show: { '/source': ['file', 'items'] } };

const options: INodeProperties[] = [
	{
		displayName: 'Already Billed',
		name: 'alreadyBilled',
		type: 'json',
		default: '[]',
		hint: "The rows of your ledger, e.g. {{ $('Ledger').all() }}",
		description:
			"What you have booked, as rows with invoiceId, payer, currency, price and state. Each bill's 'status' then says what is left to do.",
	},
	{
		displayName: 'Bill To',
		name: 'billTo',
		type: 'options',
		options: [
			{ name: 'Customer', value: 'customer', description: 'One bill for each tenant' },
			{
				name: 'Reference',
				value: 'reference',
				description:
					'One bill for all tenants with one reference, and one for each reseller that has one',
			},
		],
		default: 'customer',
	},
	{
		displayName: 'Compare With Invoice',
		name: 'compareWithInvoiceId',
		type: 'string',
		displayOptions: OF_INVOICE,
		default: '',
		placeholder: 'e.g. G012345678',
		description: 'An earlier invoice. Each bill then says what has changed since that one.',
	},
	{
		displayName: 'Date Order',
		name: 'dateOrder',
		type: 'options',
		displayOptions: OF_OWN_LINES,
		options: [
			{ name: 'As the Lines Show', value: 'auto' },
			{ name: 'Day First', value: 'dayFirst', description: '1/11/2026 is in November' },
			{ name: 'Month First', value: 'monthFirst', description: '11/1/2026 is in November' },
		],
		default: 'auto',
	},
	{
		displayName: 'Decimal Mark',
		name: 'decimalMark',
		type: 'options',
		displayOptions: OF_OWN_LINES,
		options: [
			{ name: 'As the Lines Show', value: 'auto' },
			{ name: 'Comma', value: 'comma', description: '1.250 is above a thousand' },
			{ name: 'Point', value: 'point', description: '1,250 is above a thousand' },
		],
		default: 'auto',
	},
	{
		displayName: 'Ignore Columns',
		name: 'ignoreColumns',
		type: 'string',
		default: '',
		placeholder: 'e.g. Account manager, Agreed on',
		description:
			'Columns of your price rules that do not bear on a price, with commas between them. Any other column that is not known is an error.',
	},
	{
		displayName: 'Include Statement',
		name: 'includeStatement',
		type: 'boolean',
		default: false,
		description:
			"Whether each bill has a page for the customer, as HTML in 'statement' and as a file in 'data'. It never shows your cost.",
	},
	...sumCheckOptions,
	{
		displayName: 'Replaces Invoice IDs',
		name: 'replacesInvoiceIds',
		type: 'string',
		default: '',
		placeholder: 'e.g. G012345678',
		description:
			"The void invoices that this one replaces. Invoice > Get gives them as 'replacesInvoiceIds'. What you have billed for them counts as billed.",
	},
	{
		displayName: 'Round Seat Prices',
		name: 'roundSeatPrices',
		type: 'boolean',
		default: false,
		description:
			'Whether to round the price of one seat to the cent, and multiply that by the seats',
	},
	{
		displayName: 'Split Azure By',
		name: 'splitAzureBy',
		type: 'options',
		options: [
			{ name: 'Plan', value: 'plan', description: 'One line for each Azure plan' },
			{ name: 'Service', value: 'service', description: 'One line for each service of a plan' },
		],
		default: 'plan',
	},
	{
		displayName: 'Statement From',
		name: 'statementFrom',
		type: 'string',
		typeOptions: { rows: 3 },
		default: '',
		placeholder: 'e.g. Your company, and its address below',
		description: 'Whom the statement is from',
	},
	{ ...timeLimitOption, displayOptions: OF_INVOICE },
];

export const billFields: INodeProperties[] = [
	{
		displayName: 'Source',
		name: 'source',
		type: 'options',
		noDataExpression: true,
		options: [
			{ name: 'Invoice', value: 'invoice', description: "Ask Microsoft for an invoice's lines" },
			{
				name: 'File',
				value: 'file',
				description: 'A reconciliation file as CSV, which may be zipped. It needs no credential.',
			},
			{
				name: 'Input Items',
				value: 'items',
				description: 'Each input item is a line. It needs no credential.',
			},
		],
		default: 'invoice',
	},
	{ ...billedInvoiceField, displayOptions: { show: { source: ['invoice'] } } },
	{
		displayName: 'Input Binary Field',
		name: 'binaryPropertyName',
		type: 'string',
		displayOptions: { show: { source: ['file'] } },
		default: 'data',
		required: true,
		hint: 'The name of the input binary field that holds the file',
	},
	{
		...billedInvoiceField,
		displayOptions: { show: { source: ['file', 'items'] } },
		required: false,
		hint: "Needed only where the lines have no 'InvoiceNumber'",
		modes: [{ displayName: 'By ID', name: 'id', type: 'string', placeholder: 'e.g. G012345678' }],
	},
	{
		displayName: 'Default Markup',
		name: 'defaultMarkup',
		type: 'string',
		default: '',
		placeholder: 'e.g. 15%',
		description:
			"The percentage that you add to Microsoft's price where no price rule applies. While it is blank, such a line has no price.",
	},
	{
		displayName: 'Price Rules',
		name: 'priceRules',
		type: 'json',
		default: '[]',
		hint: "The rows of your sheet or data table, e.g. {{ $('Price rules').all() }}",
		description:
			'Each row can have the columns customer, product, reseller, term, billingPlan, from, to, termsFrom, currency, reference, fee, description and note, and one of markup, margin, monthlyPrice and retailMarkup',
	},
	lineFilters,
	optionsField(options),
];
