import type { INodeProperties } from 'n8n-workflow';

import { sweep, type RowsOfCustomer } from '../domain/reads/sweep';
import type { Row } from '../plumbing/common/json';
import { asText } from '../plumbing/common/json';
import { customerInWords, oneLine } from '../plumbing/common/text';
import type { Call } from './call';
import { customerField, optionsField } from './fields';

export const scopeFromCustomer: INodeProperties[] = [
	{
		displayName: 'Scope',
		name: 'scope',
		type: 'options',
		noDataExpression: true,
		options: [
			{ name: 'One Customer', value: 'customer' },
			{ name: 'All Customers', value: 'allCustomers' },
		],
		default: 'customer',
	},
	{ ...customerField, displayOptions: { show: { scope: ['customer'] } } },
];

export const refusalOption: INodeProperties = {
	displayName: 'If a Customer Is Refused',
	name: 'onRefusal',
	type: 'options',
	options: [
		{
			name: 'Output an Error Item',
			value: 'item',
			description: "One item with 'error' and 'customerId' takes the place of its rows",
		},
		{
			name: 'Skip',
			value: 'skip',
			description: 'Leave it out. If all are refused, the node fails.',
		},
		{ name: 'Stop', value: 'stop', description: 'Fail the node' },
	],
	default: 'item',
	description:
		'What to do when Partner Center refuses one of many customers or subscriptions, e.g. because the relationship has ended',
};

export const refusalOptions = optionsField([refusalOption]);

export function scopeOf(call: Call): 'customer' | 'allCustomers' {
	return call.choice('scope', 'Scope', ['customer', 'allCustomers']);
}

/** Sweeps the scope that the node's parameters name, and tells the editor what was left out. */
export async function* sweepScope(call: Call, rowsOf: RowsOfCustomer): AsyncGenerator<Row> {
	const onRefusal = call.choice('options.onRefusal', 'If a Customer Is Refused', [
		'item',
		'skip',
		'stop',
	]);
	const customerId = scopeOf(call) === 'customer' ? await call.customerId() : undefined;
	const skipped = new Set<string>();
	const { client, limit } = call;
	try {
		yield* sweep(
			{ client, customerId, limit, onRefusal, onSkipped: (id) => skipped.add(id) },
			rowsOf,
		);
	} finally {
		if (skipped.size > 0) {
			call.notice(
				`${skipped.size} ${skipped.size === 1 ? 'customer was' : 'customers were'} refused and skipped, wholly or in part. To see why, set 'If a Customer Is Refused' to Output an Error Item.`,
			);
		}
	}
}

/** Gives each row its summary, and one of a customer that could not be read the reason. */
export async function* withSummaries(
	rows: AsyncIterable<Row> | Iterable<Row>,
	summaryOf: (row: Row) => string,
): AsyncGenerator<Row> {
	for await (const row of rows) {
		const error = asText(row.error);
		yield {
			...row,
			summary: error
				? `${customerInWords(row)}: could not be read. ${oneLine(error, 600)}`
				: summaryOf(row),
		};
	}
}
