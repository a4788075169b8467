import {
	getSubscription,
	subscriptionPath,
	type SubscriptionIds,
} from '../../domain/reads/subscriptions';
import { isLegacyAzure, listUsage } from '../../domain/reads/usage';
import type { ApiClient } from '../../plumbing/api/client';
import type { Row } from '../../plumbing/common/json';
import { attempt, Problem, unwrap } from '../../plumbing/common/problem';
import type { Operation } from '../operation';
import { scopeFromSubscription, sweepFields } from './fields';
import { insideSubscriptions } from './insideSubscriptions';
import { simplifyUsage } from './simplify';

function refuseLegacy(subscription: Row): void {
	if (!isLegacyAzure(subscription)) return;
	throw new Problem(
		'This is a legacy Azure subscription, and only Azure plans have usage by resource',
		'Use Usage Record > Get by Meter instead.',
		{ code: 'LegacyAzureSubscription', isRefusal: true },
	);
}

async function* resourceRows(
	client: ApiClient,
	ids: SubscriptionIds,
	listed?: Row,
): AsyncGenerator<Row> {
	if (listed) refuseLegacy(listed);
	const rows = listUsage(client, `${subscriptionPath(ids)}/resourceusagerecords`);
	const first = await attempt(async () => await rows.next());
	// How the route answers for a legacy subscription is undocumented: with an error, or with nothing.
	const mayBeLegacy = first.ok ? first.value.done : !first.problem.facts.affectsAllCalls;
	if (mayBeLegacy && !listed) {
		const subscription = await attempt(async () => await getSubscription(client, ids));
		if (subscription.ok) refuseLegacy(subscription.value);
	}
	const step = unwrap(first);
	if (step.done) return;
	yield step.value;
	yield* rows;
}

export const getByResource: Operation = {
	effect: 'reads',
	fields: [...scopeFromSubscription, ...sweepFields],
	simplify: simplifyUsage,
	run: (call) => insideSubscriptions(call, (ids, listed) => resourceRows(call.client, ids, listed)),
};
