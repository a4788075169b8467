import type { INodeProperties, INodePropertyOptions } from 'n8n-workflow';

const RECONCILIATION_COLUMNS = [
	{ name: 'Billing Frequency', value: 'BillingFrequency' },
	{ name: 'Charge Start Day', value: 'ChargeStartDate' },
	{ name: 'Charge Type', value: 'ChargeType' },
	{ name: 'Product', value: 'ProductName' },
	{ name: 'Product Category', value: 'ProductCategory' },
	{ name: 'Publisher', value: 'PublisherName' },
	{ name: 'SKU', value: 'SkuName' },
	{ name: 'Subscription ID', value: 'SubscriptionId' },
	{ name: 'Subscription Name', value: 'SubscriptionDescription' },
	{ name: 'Term and Billing Cycle', value: 'TermAndBillingCycle' },
];

const USAGE_COLUMNS = [
	{ name: 'Azure Subscription ID', value: 'EntitlementId' },
	{ name: 'Azure Subscription Name', value: 'EntitlementDescription' },
	{ name: 'Charge Type', value: 'ChargeType' },
	{ name: 'Day', value: 'UsageDate' },
	{ name: 'Meter Category', value: 'MeterCategory' },
	{ name: 'Partner Earned Credit', value: 'PartnerEarnedCreditPercentage' },
	{ name: 'Product', value: 'ProductName' },
	{ name: 'Resource', value: 'ResourceURI' },
	{ name: 'Resource Group', value: 'ResourceGroup' },
	{ name: 'SKU', value: 'SkuName' },
];

const OF_BILLED_TOTALS = { show: { '/operation': ['getBilled'], '/output': ['totals'] } };

function splitBy(dataset: string, options: INodePropertyOptions[]): INodeProperties {
	return {
		displayName: 'Split By',
		name: 'splitBy',
		type: 'multiOptions',
		displayOptions: { show: { '/output': ['totals'], '/dataset': [dataset] } },
		options,
		default: [],
		description:
			"Gives a total for each value of these columns too. An expression can name any other of Microsoft's columns.",
	};
}

export const sumCheckOptions: INodeProperties[] = [
	{
		displayName: 'Invoice Total',
		name: 'invoiceTotal',
		type: 'number',

		default: 0,
		description: "The invoice's 'totalCharges'. The node fails unless the lines add up to it.",
	},
	{
		displayName: 'Invoice Currency',
		name: 'invoiceCurrency',
		type: 'string',

		default: '',
		placeholder: 'e.g. USD',
		description: "With 'Invoice Total', the node also fails if a line is in another currency",
	},
	{
		displayName: 'Invoice Tax Rates',
		name: 'invoiceTaxRates',
		type: 'string',

		default: '',
		placeholder: 'e.g. 10, 20',
		description:
			"Where tax is on the invoice alone, 'Invoice Total' may be above the lines by one of these percentages",
	},
];

export const totalsOptions: INodeProperties[] = [
	...sumCheckOptions.map((option) => ({ ...option, displayOptions: OF_BILLED_TOTALS })),
	splitBy('reconciliation', RECONCILIATION_COLUMNS),
	splitBy('usage', USAGE_COLUMNS),
	{
		displayName: 'Split By Tag',
		name: 'splitByTag',
		type: 'string',
		displayOptions: { show: { '/output': ['totals'], '/dataset': ['usage'] } },
		default: '',
		placeholder: 'e.g. CostCenter',
		description:
			"The name of an Azure tag. Gives a total for each of its values too, under 'tags'.",
	},
];
