import type { ApiClient } from '../../plumbing/api/client';
import { allRows, allRowsReadAhead } from '../../plumbing/api/paging';
import { collect, inOrder, LOOK_AHEAD } from '../../plumbing/common/inOrder';
import type { Row } from '../../plumbing/common/json';
import { attempt, Problem } from '../../plumbing/common/problem';
import { customerInWords } from '../../plumbing/common/text';
import type { CustomerIdentity } from './customers';
import { customersRequest, getCustomer, identityOfCustomer, requireId } from './customers';

/** This many customers failing in a row is an outage, not bad luck. */
const MAX_FAILURES_IN_A_ROW = 10;

/** Stands for the rows of a customer or subscription that could not be read. */
export class ReadFailure {
	constructor(
		readonly problem: Problem,
		readonly ids: Row = {},
	) {}
}

export type RowsOfCustomer = (customerId: string) => AsyncIterable<Row | ReadFailure>;

export interface Sweep {
	client: ApiClient;
	/** Without it, all customers are read. */
	customerId?: string;
	limit: number;
	/** Only a refusal may be skipped. A failure never is. */
	onRefusal: 'item' | 'skip' | 'stop';
	onSkipped(customerId: string): void;
}

type Customer = CustomerIdentity & { customerId: string; customerNameError?: string };

interface CustomerRows {
	customer: Customer;
	entries: Array<Row | ReadFailure>;
}

async function* readOneCustomer(
	customerId: string,
	{ client, limit }: Sweep,
	rowsOf: RowsOfCustomer,
): AsyncGenerator<CustomerRows> {
	const entries = await collect(rowsOf(customerId), limit);
	if (entries.length === 0) return;
	// The rows are worth more than the name.
	const found = await attempt(async () => await getCustomer(client, customerId));
	const name = found.ok
		? identityOfCustomer(found.value)
		: { ...identityOfCustomer({}), customerNameError: found.problem.summary };
	yield { customer: { customerId, ...name }, entries };
}

async function* distinctCustomers({ client, limit }: Sweep): AsyncGenerator<Customer> {
	// A customer added during the sweep can shift another onto the next page as well.
	const seen = new Set<string>();
	// With a limit, the next page may never be needed.
	const readList = limit === Infinity ? allRowsReadAhead : allRows;
	for await (const row of readList(client, customersRequest())) {
		const customerId = requireId(row.id, 'customer');
		if (!seen.has(customerId)) yield { customerId, ...identityOfCustomer(row) };
		seen.add(customerId);
	}
}

function readAllCustomers(settings: Sweep, rowsOf: RowsOfCustomer): AsyncGenerator<CustomerRows> {
	const { limit } = settings;
	return inOrder(distinctCustomers(settings), Math.min(limit, LOOK_AHEAD), async (customer) => {
		const read = await attempt(async () => await collect(rowsOf(customer.customerId), limit));
		return { customer, entries: read.ok ? read.value : [new ReadFailure(read.problem)] };
	});
}

function withPrefix(prefix: string, { message, cure, facts }: Problem): Problem {
	return new Problem(`${prefix}: ${message}`, cure, facts);
}

/** Rows of one customer or of all, in the customers' order, with what becomes of each failure. */
export async function* sweep(settings: Sweep, rowsOf: RowsOfCustomer): AsyncGenerator<Row> {
	const { customerId, onRefusal } = settings;
	const readings = customerId
		? readOneCustomer(customerId, settings, rowsOf)
		: readAllCustomers(settings, rowsOf);
	let failuresInARow = 0;
	let firstProblem: Problem | undefined;
	let hasReadAny = false;
	for await (const { customer, entries } of readings) {
		const problems = entries.flatMap((entry) =>
			entry instanceof ReadFailure ? entry.problem : [],
		);
		failuresInARow = problems.some(({ facts }) => !facts.isRefusal) ? failuresInARow + 1 : 0;
		hasReadAny ||= problems.length === 0 || problems.length < entries.length;
		firstProblem ??= problems[0];
		for (const entry of entries) {
			if (!(entry instanceof ReadFailure)) {
				yield { ...entry, ...customer };
				continue;
			}
			const { problem, ids } = entry;
			if (problem.facts.affectsAllCalls || failuresInARow >= MAX_FAILURES_IN_A_ROW) throw problem;
			if (onRefusal === 'stop') throw withPrefix(`Customer ${customerInWords(customer)}`, problem);
			if (onRefusal === 'skip' && problem.facts.isRefusal) settings.onSkipped(customer.customerId);
			else yield { error: problem.summary, ...customer, ...ids };
		}
	}
	if (!firstProblem || hasReadAny) return;
	if (!customerId)
		throw withPrefix('Every customer was refused, or could not be read', firstProblem);
	if (onRefusal === 'skip') throw withPrefix('Every subscription was refused', firstProblem);
}
