import type { SubscriptionIds } from '../../domain/reads/subscriptions';
import { ReadFailure, type RowsOfCustomer } from '../../domain/reads/sweep';
import { listSubscriptionUsage } from '../../domain/reads/usage';
import { collect } from '../../plumbing/common/inOrder';
import type { Row } from '../../plumbing/common/json';
import { attempt } from '../../plumbing/common/problem';
import type { Call } from '../call';
import { sweepScope } from '../sweep';
import { NO_USAGE } from './fields';

/** `listed` is the subscription's own usage row, when a sweep has read it already. */
type RowsOfSubscription = (ids: SubscriptionIds, listed?: Row) => AsyncIterable<Row>;

/** Sweeps the scope, and says why there may be no row. */
export async function* sweepUsage(call: Call, rowsOf: RowsOfCustomer): AsyncGenerator<Row> {
	let isEmpty = true;
	for await (const row of sweepScope(call, rowsOf)) {
		isEmpty = false;
		yield row;
	}
	if (isEmpty) call.notice(NO_USAGE);
}

/** Runs a per-subscription route for the chosen scope. */
export async function* insideSubscriptions(
	call: Call,
	rowsOf: RowsOfSubscription,
): AsyncGenerator<Row> {
	const scope = call.choice('scope', 'Scope', ['subscription', 'customer', 'allCustomers']);
	if (scope === 'subscription') {
		const ids = await call.subscriptionIds();
		let isEmpty = true;
		for await (const row of rowsOf(ids)) {
			isEmpty = false;
			yield { ...row, ...ids, ...(await call.customerIdentity(ids.customerId)) };
		}
		if (isEmpty) call.notice(NO_USAGE);
		return;
	}
	const { limit } = call;
	yield* sweepUsage(call, async function* (customerId) {
		for await (const listed of listSubscriptionUsage(call.client, customerId)) {
			const { subscriptionId } = listed;
			const rows = await attempt(
				async () => await collect(rowsOf({ customerId, subscriptionId }, listed), limit),
			);
			if (rows.ok) yield* rows.value.map((row) => ({ ...row, subscriptionId }));
			else yield new ReadFailure(rows.problem, { subscriptionId });
		}
	});
}
