import { allRows, allRowsReadAhead } from '../api/paging';
import { collect, inOrder, LOOK_AHEAD } from '../common/inOrder';
import type { Row } from '../common/json';
import { attempt, Problem } from '../common/problem';
import { customersRequest, getCustomer, guidOf, nameOfCustomer } from '../resources/customers';
import type { Call } from './call';

/** This many customers failing in a row is an outage, not bad luck. */
const MAX_FAILURES_IN_A_ROW = 10;

/** Stands for the rows of a customer or subscription that could not be read. */
export class ReadFailure {
	constructor(
		readonly problem: Problem,
		readonly ids: Row = {},
	) {}

	/** Partner Center said no, as opposed to failing. Only that may be skipped in silence. */
	get isRefusal(): boolean {
		const { status, code } = this.problem.facts;
		return code === LEGACY_AZURE || [400, 403, 404].includes(status ?? 0);
	}
}

export const LEGACY_AZURE = 'LegacyAzureSubscription';

export type RowsOfCustomer = (customerId: string) => AsyncIterable<Row | ReadFailure>;

interface Customer {
	customerId: string;
	customerName: string | null;
}

interface Reading {
	customer: Customer;
	entries: Array<Row | ReadFailure>;
}

async function* readOneCustomer(call: Call, rowsOf: RowsOfCustomer): AsyncGenerator<Reading> {
	const customerId = call.id('customerId');
	const entries = await collect(rowsOf(customerId), call.limit);
	if (entries.length === 0) return;
	const customerName = nameOfCustomer(await getCustomer(call.client, customerId)) ?? null;
	yield { customer: { customerId, customerName }, entries };
}

async function* distinctCustomers(call: Call): AsyncGenerator<Customer> {
	// A customer added during the sweep can shift another onto the next page as well.
	const seen = new Set<string>();
	// With a limit, the next page may never be needed.
	const readList = call.limit === Infinity ? allRowsReadAhead : allRows;
	for await (const row of readList(call.client, customersRequest())) {
		const customerId = guidOf(row.id);
		if (!seen.has(customerId)) yield { customerId, customerName: nameOfCustomer(row) ?? null };
		seen.add(customerId);
	}
}

function readAllCustomers(call: Call, rowsOf: RowsOfCustomer): AsyncGenerator<Reading> {
	const { limit } = call;
	return inOrder(distinctCustomers(call), Math.min(limit, LOOK_AHEAD), async (customer) => {
		const read = await attempt(async () => await collect(rowsOf(customer.customerId), limit));
		return { customer, entries: read.ok ? read.value : [new ReadFailure(read.problem)] };
	});
}

/** Rows of one customer or of all, in the customers' order, with what becomes of each failure. */
export async function* sweep(
	call: Call,
	scope: 'customer' | 'allCustomers',
	rowsOf: RowsOfCustomer,
): AsyncGenerator<Row> {
	const onRefusal = call.choice('options.onRefusal', 'If a Customer Is Refused', [
		'item',
		'skip',
		'stop',
	]);
	const read = scope === 'customer' ? readOneCustomer : readAllCustomers;
	let failuresInARow = 0;
	for await (const { customer, entries } of read(call, rowsOf)) {
		const hasFailed = entries.some((entry) => entry instanceof ReadFailure && !entry.isRefusal);
		failuresInARow = hasFailed ? failuresInARow + 1 : 0;
		for (const entry of entries) {
			if (!(entry instanceof ReadFailure)) {
				yield { ...entry, ...customer };
				continue;
			}
			const { message, cure, facts, summary } = entry.problem;
			if (facts.affectsAllCalls || failuresInARow >= MAX_FAILURES_IN_A_ROW) throw entry.problem;
			if (onRefusal === 'stop') {
				throw new Problem(
					`Customer ${customer.customerName ?? ''} (${customer.customerId}): ${message}`,
					cure,
					facts,
				);
			}
			if (onRefusal === 'item' || !entry.isRefusal)
				yield { error: summary, ...customer, ...entry.ids };
		}
	}
}
