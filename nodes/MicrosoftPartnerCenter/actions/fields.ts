import type { INodeProperties, INodePropertyMode } from 'n8n-workflow';

import { ID_KINDS, type IdName } from '../plumbing/input/ids';

export function locatorModes(searchListMethod: string, example: string): INodePropertyMode[] {
	const { modes } = {
		modes: [
			{
				displayName: 'From List',
				name: 'list',
				type: 'list',
				typeOptions: { searchListMethod, searchable: true },
			},
			{ displayName: 'By ID', name: 'id', type: 'string', placeholder: `e.g. ${example}` },
		],
	} satisfies Pick<INodeProperties, 'modes'>;
	// Outside a key named `modes`, n8n's linter takes a mode for a parameter without a default.
	return modes;
}

/** The typed modes have no pattern to match: the node reads an ID in every form it is pasted in. */
export function locator(
	name: IdName,
	displayName: string,
	searchListMethod: string,
): INodeProperties {
	const { example, collection } = ID_KINDS[name];
	return {
		displayName,
		name,
		type: 'resourceLocator',
		default: { mode: 'list', value: '' },
		required: true,
		modes: [
			...locatorModes(searchListMethod, example),
			{
				displayName: 'By URL',
				name: 'url',
				type: 'string',
				placeholder: `e.g. https://partner.microsoft.com/…/${collection}/${example}`,
			},
		],
	};
}

export const customerField: INodeProperties = {
	...locator('customerId', 'Customer', 'searchCustomers'),
	description:
		"The list is searched by any part of the name or domain. 'By ID' also takes a domain or the whole name.",
};

export const subscriptionField: INodeProperties = {
	...locator('subscriptionId', 'Subscription', 'searchSubscriptions'),
	description: 'For Azure usage, choose the Azure plan, not an Azure subscription inside it',
	typeOptions: { loadOptionsDependsOn: ['customerId.value'] },
};

export const invoiceField = locator('invoiceId', 'Invoice', 'searchInvoices');

export const orderField: INodeProperties = {
	...locator('orderId', 'Order', 'searchOrders'),
	description: "A subscription has its ID as 'orderId'. Letter case matters.",
	typeOptions: { loadOptionsDependsOn: ['customerId.value'] },
};

export const listFields: INodeProperties[] = [
	{
		displayName: 'Return All',
		name: 'returnAll',
		type: 'boolean',
		default: false,
		description: 'Whether to return all results or only up to a given limit',
	},
	{
		displayName: 'Limit',
		name: 'limit',
		type: 'number',
		typeOptions: { minValue: 1 },
		displayOptions: { show: { returnAll: [false] } },
		default: 50,
		description: 'Max number of results to return',
	},
];

export const simplifyField: INodeProperties = {
	displayName: 'Simplify',
	name: 'simplify',
	type: 'boolean',
	default: true,
	description: 'Whether to return a simplified version of the response instead of the raw data',
};

export const customerFilter: INodeProperties = {
	displayName: 'Customer ID',
	name: 'customerId',
	type: 'string',
	default: '',
	placeholder: `e.g. ${ID_KINDS.customerId.example}`,
	description: "The customer's ID, its domain, its whole name, or a link to it",
};

export const dateFilters: INodeProperties[] = [
	{
		displayName: 'From',
		name: 'from',
		type: 'dateTime',
		default: '',
		description: "The earliest date to include, in the workflow's time zone",
	},
	{
		displayName: 'To',
		name: 'to',
		type: 'dateTime',
		default: '',
		description: 'The latest date to include. A date without a time includes that whole day.',
	},
];

export function filtersField(options: INodeProperties[]): INodeProperties {
	return {
		displayName: 'Filters',
		name: 'filters',
		type: 'collection',
		placeholder: 'Add filter',
		default: {},
		options,
	};
}

export function optionsField(options: INodeProperties[]): INodeProperties {
	return {
		displayName: 'Options',
		name: 'options',
		type: 'collection',
		placeholder: 'Add option',
		default: {},
		options,
	};
}

export const binaryFieldOption: INodeProperties = {
	displayName: 'Put Output File in Field',
	name: 'binaryPropertyName',
	type: 'string',
	default: 'data',
	hint: 'The name of the output binary field to put the file in',
};
