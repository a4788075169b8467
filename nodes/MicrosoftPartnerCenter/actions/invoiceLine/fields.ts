import { type INodeProperties, updateDisplayOptions } from 'n8n-workflow';

import {
	binaryFieldOption,
	customerFilter,
	filtersField,
	invoiceField,
	listFields,
	optionsField,
} from '../fields';
import { totalsOptions } from './totalsOptions';

export const MAX_ITEMS = 50_000;
export const DEFAULT_TIME_LIMIT_SECONDS = 1800;

export const currencyCodeField: INodeProperties = {
	displayName: 'Currency Code',
	name: 'currencyCode',
	type: 'string',
	default: '',
	required: true,
	placeholder: 'e.g. USD',
	description: 'The currency that Microsoft bills you in',
};

// Listing invoices takes a Partner Center token, which the billing credential is not.
export const billedInvoiceField: INodeProperties = {
	...invoiceField,
	default: { mode: 'id', value: '' },
	modes: invoiceField.modes?.filter(({ type }) => type !== 'list'),
	hint: "The trigger and Invoice > Get Many give it as 'invoiceId'",
};

export const lineFilters = filtersField([
	{ ...customerFilter, description: "The customer's ID, its domain, or a link to it" },
]);

export const timeLimitOption: INodeProperties = {
	displayName: 'Time Limit (Seconds)',
	name: 'timeLimit',
	type: 'number',
	typeOptions: { minValue: 1 },
	default: DEFAULT_TIME_LIMIT_SECONDS,
	description: 'How long to wait for Microsoft to make the export, which can take 15 minutes',
};

export const exportFields: INodeProperties[] = [
	{
		displayName: 'Dataset',
		name: 'dataset',
		type: 'options',
		options: [
			{ name: 'Reconciliation', value: 'reconciliation', description: 'One line for each charge' },
			{
				name: 'Daily Usage',
				value: 'usage',
				description: 'One line for each Azure resource, meter and day. There can be millions.',
			},
		],
		default: 'reconciliation',
	},
	{
		displayName: 'Output',
		name: 'output',
		type: 'options',
		noDataExpression: true,
		options: [
			{
				name: 'Items',
				value: 'items',
				description: `One item for each line, up to ${MAX_ITEMS.toLocaleString('en-US')}`,
			},
			{
				name: 'Totals',
				value: 'totals',
				description: 'Exact sums of any number of lines, one item for each group and currency',
			},
			{ name: 'CSV', value: 'csv', description: 'Any number of lines, in files that Excel opens' },
			{
				name: 'Files',
				value: 'file',
				description: 'Any number of lines, in JSON Lines files of up to 16 MB',
			},
		],
		default: 'items',
	},
	{
		displayName: 'Group By',
		name: 'groupBy',
		type: 'options',
		displayOptions: { show: { output: ['totals'] } },
		options: [
			{ name: 'Customer', value: 'customer' },
			{ name: 'Reseller', value: 'reseller', description: 'For indirect providers' },
			{ name: 'Subscription', value: 'subscription' },
		],
		default: 'customer',
	},
	...updateDisplayOptions({ show: { output: ['items'] } }, listFields),
	lineFilters,
	optionsField([
		{
			displayName: 'Accept Partial Usage',
			name: 'acceptPartialUsage',
			type: 'boolean',
			displayOptions: { show: { '/operation': ['getBilled'], '/dataset': ['usage'] } },
			default: false,
			description:
				"Whether to give the daily usage even while it comes to less than the invoice's Azure lines",
		},
		{
			displayName: 'Allow No Lines',
			name: 'allowNoLines',
			type: 'boolean',
			displayOptions: { show: { '/operation': ['getBilled'] } },
			default: false,
			description:
				'Whether to give no items, and not fail, when Microsoft has no data for the invoice. It says the same of a legacy invoice, and of one that is not ready.',
		},
		{
			displayName: 'Columns',
			name: 'attributeSet',
			type: 'options',
			options: [
				{ name: 'Full', value: 'full' },
				{ name: 'Basic', value: 'basic', description: 'Fewer columns, and so smaller files' },
			],
			default: 'full',
		},
		{
			displayName: 'One File for Each Customer',
			name: 'filePerCustomer',
			type: 'boolean',
			displayOptions: { show: { '/output': ['csv'] } },
			default: false,
			description: 'Whether each customer gets a file with only its own lines, all from one export',
		},
		{ ...binaryFieldOption, displayOptions: { show: { '/output': ['file', 'csv'] } } },
		{
			displayName: 'Semicolons and Decimal Commas',
			name: 'useSemicolons',
			type: 'boolean',
			displayOptions: { show: { '/output': ['csv'] } },
			default: false,
			description:
				'Whether to write 1,5;2,5 in place of 1.5,2.5, as Excel expects in much of Europe',
		},
		...totalsOptions,
		timeLimitOption,
	]),
];
