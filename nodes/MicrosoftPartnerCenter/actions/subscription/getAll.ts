import { DateTime } from 'luxon';

import { allRows } from '../../api/paging';
import { collect } from '../../common/inOrder';
import type { Row } from '../../common/json';
import { Problem, quote, unwrap } from '../../common/problem';
import { parseChoice, splitList } from '../../input/choices';
import { parseWholeNumber } from '../../input/numbers';
import { guidOf } from '../../resources/customers';
import { subscriptionsRequest } from '../../resources/subscriptions';
import { passesFilters, type SubscriptionFilters } from '../../subscriptions/filters';
import { parseSubscription } from '../../subscriptions/subscription';
import { subscriptionRow } from '../../subscriptions/subscriptionRow';
import type { Call } from '../call';
import { filtersField, listFields, simplifyField } from '../fields';
import type { Operation } from '../operation';
import { refusalOptions, scopeFromCustomer, scopeOf, sweepScope } from '../sweep';
import { readTerm, termField } from '../termFields';
import { simplifySubscription } from './simplify';

const STATUSES = ['active', 'deleted', 'disabled', 'expired', 'pending', 'suspended'];

function readFilters(call: Call): SubscriptionFilters {
	const statuses = splitList(call.filter('status', 'Status')).map((one) =>
		unwrap(parseChoice(one, 'Status', STATUSES)),
	);
	const termMonths = splitList(call.filter('termDuration', 'Term Length')).map(readTerm);
	const label = 'Term Ends Within (Days)';
	const days = call.filter('termEndsWithinDays', label);
	return {
		...(call.filter('productName', 'Product Name') !== undefined && {
			productName: call.text('filters.productName'),
		}),
		onlyPaid: call.isOn('filters.onlyPaid', 'Only Paid'),
		onlyLongTerms: call.isOn('filters.onlyLongTerms', 'Only Long Terms'),
		...(statuses.length > 0 && { statuses }),
		...(termMonths.length > 0 && { termMonths }),
		...(days !== undefined && { termEndsWithinDays: unwrap(parseWholeNumber(days, label, 0)) }),
	};
}

function theOnly(rows: Row[], { productName }: SubscriptionFilters): Row[] {
	if (rows.length === 1) return rows;
	throw new Problem(
		`The customer has ${rows.length} such subscriptions${productName ? ` of ${quote(productName)}` : ''}, and not exactly one`,
		'Check the product. If there are several, choose one by its ID.',
	);
}

export const getAll: Operation = {
	effect: 'reads',
	fields: [
		...scopeFromCustomer,
		...listFields,
		simplifyField,
		filtersField([
			{
				displayName: 'Exactly One',
				name: 'exactlyOne',
				type: 'boolean',
				displayOptions: { show: { '/scope': ['customer'] } },
				default: false,
				description:
					'Whether to fail unless exactly one subscription passes the filters, e.g. before a change',
			},
			{
				displayName: 'Only Long Terms',
				name: 'onlyLongTerms',
				type: 'boolean',
				default: false,
				description:
					'Whether to keep only running subscriptions whose present or next term is a year or more',
			},
			{
				displayName: 'Only Paid',
				name: 'onlyPaid',
				type: 'boolean',
				default: false,
				description: 'Whether to leave out trials',
			},
			{
				displayName: 'Product Name',
				name: 'productName',
				type: 'string',
				default: '',
				placeholder: 'e.g. Microsoft 365 Business Basic',
				description: "The product's whole name, in any letter case",
			},
			{
				displayName: 'Status',
				name: 'status',
				type: 'options',
				options: [
					{ name: 'Active', value: 'active' },
					{ name: 'Deleted', value: 'deleted' },
					{ name: 'Disabled', value: 'disabled' },
					{ name: 'Expired', value: 'expired' },
					{ name: 'Pending', value: 'pending' },
					{ name: 'Suspended', value: 'suspended' },
				],
				default: 'active',
			},
			{
				displayName: 'Term Ends Within (Days)',
				name: 'termEndsWithinDays',
				type: 'number',
				typeOptions: { minValue: 0 },
				default: 30,
				description: 'Keeps the terms that end from today until this many days from now, in UTC',
			},
			termField,
		]),
		{ ...refusalOptions, displayOptions: { show: { scope: ['allCustomers'] } } },
	],
	simplify: simplifySubscription,
	async *run(call) {
		const [filters, now] = [readFilters(call), DateTime.utc()];
		async function* rowsOf(customerId: string): AsyncGenerator<Row> {
			for await (const row of allRows(call.client, subscriptionsRequest(customerId))) {
				const subscription = parseSubscription(row);
				if (passesFilters(subscription, filters, now))
					yield {
						...subscriptionRow(subscription),
						customerId,
						subscriptionId: guidOf(row.id),
					};
			}
		}
		if (scopeOf(call) === 'allCustomers') {
			yield* sweepScope(call, rowsOf);
			return;
		}
		// One customer's name would double the calls of workflows that run this for each customer.
		const rows = rowsOf(await call.customerId());
		yield* call.isOn('filters.exactlyOne', 'Exactly One')
			? theOnly(await collect(rows), filters)
			: rows;
	},
};
