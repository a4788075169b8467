import { subscriptionPath } from '../../resources/subscriptions';
import { listUsage } from '../../resources/usage';
import type { Operation } from '../operation';
import { withoutPlumbing } from '../simplify';
import { scopeFromSubscription, sweepFields } from './fields';
import { insideSubscriptions } from './insideSubscriptions';

export const getByMeter: Operation = {
	fields: [...scopeFromSubscription, ...sweepFields],
	simplify: withoutPlumbing,
	run: (call) =>
		insideSubscriptions(call, (ids) =>
			listUsage(call.client, `${subscriptionPath(ids)}/meterusagerecords`),
		),
};
