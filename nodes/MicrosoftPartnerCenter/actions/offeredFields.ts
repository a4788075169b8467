import type { INodeProperties } from 'n8n-workflow';
import { UNKNOWN_USE } from '../domain/subscriptions/seatUse';
import outputFields from './outputFields.json';

const TOTALS = [
	'customerName',
	'customerDomain',
	'owner',
	'subscriptionName',
	'currency',
	'lineCount',
	'subtotal',
	'taxTotal',
	'total',
	'invoiceTaxRate',
];
/** What an output schema lacks, because only some rows have it. */
const OCCASIONAL: Record<string, string[] | undefined> = {
	'invoiceLine.getBills': ['invoiceTaxRate', 'previousPrice', 'changes', 'statement'],
	'invoiceLine.getTrend': ['budget', 'budgetStatus', 'budgetWarning'],
	'price.get': [
		'quantity',
		'total',
		'savings',
		'monthlyChange',
		'restOfTerm',
		'extendedTermPerMonth',
	],
	'price.getAll': ['unitOfMeasure', 'tierFrom', 'tierTo', 'meterIds'],
	'subscription.get': ['isTrial', 'scheduledActions'],
	'subscription.getAll': ['scheduledActions', ...Object.keys(UNKNOWN_USE)],
};

const OF_A_SUBSCRIPTION = ['subscriptionId', 'offerId', 'status'];

/** A schema shows the rows of one subscription. The other scopes give other fields. */
const BY_SCOPE: Record<string, Record<string, { adds?: string[]; lacks?: string[] }> | undefined> =
	{
		'usageRecord.getSummary': {
			subscription: {},
			customer: { adds: ['budget'], lacks: OF_A_SUBSCRIPTION },
			allCustomers: {
				adds: [
					'customersOverBudget',
					'customersTrendingOver',
					'customersWithUsageBasedSubscription',
					'totalExcludesAzurePlans',
				],
				lacks: [
					...OF_A_SUBSCRIPTION,
					'customerId',
					'customerName',
					'customerDomain',
					'resourceId',
					'resourceName',
				],
			},
		},
	};

/** `name` is "resource.operation". Without a scope, it gives the fields of every scope. */
export function offeredFields(name: string, output?: unknown, scope?: string): string[] {
	if (output === 'totals') return TOTALS;
	const scopes = BY_SCOPE[name] ?? {};
	const { adds = [], lacks = [] } = scope
		? scopes[scope]
		: { adds: Object.values(scopes).flatMap((one) => one.adds ?? []), lacks: [] };
	const inSchema = (outputFields as Record<string, string[] | undefined>)[name] ?? [];
	return [...new Set([...inSchema, ...(OCCASIONAL[name] ?? []), ...adds])].filter(
		(field) => !lacks.includes(field),
	);
}

function selection(
	name: string,
	{ output, scope }: { output?: string; scope?: string },
): INodeProperties {
	return {
		displayName: 'Fields to Include',
		name: 'selectedFields',
		type: 'multiOptions',
		...(output && { displayOptions: { show: { output: [output] } } }),
		...(scope && { displayOptions: { show: { scope: [scope] } } }),
		options: [...offeredFields(name, output, scope)]
			.sort()
			.map((field) => ({ name: field, value: field })),
		default: [],
		description:
			'Each row keeps these fields, with its IDs, its currency and any error or warning. With none, it keeps all. An expression can name others that the rows have.',
	};
}

/** Of the operations that read rows. Where an operation can also give files, those have nothing to choose. */
export function selectionFields(
	resource: string,
	operation: string,
	fields: INodeProperties[],
): INodeProperties[] {
	if (!/^(get|search)/.test(operation)) return [];
	const name = `${resource}.${operation}`;
	if (BY_SCOPE[name]) return Object.keys(BY_SCOPE[name]).map((scope) => selection(name, { scope }));
	const outputs = fields.some((field) => field.name === 'output')
		? ['items', 'totals']
		: [undefined];
	return outputs.map((output) => selection(name, { output }));
}
