import { subscriptionPath } from '../../domain/reads/subscriptions';
import { listUsage } from '../../domain/reads/usage';
import type { Operation } from '../operation';
import { scopeFromSubscription, sweepFields } from './fields';
import { insideSubscriptions } from './insideSubscriptions';
import { simplifyUsage } from './simplify';

export const getByMeter: Operation = {
	effect: 'reads',
	fields: [...scopeFromSubscription, ...sweepFields],
	simplify: simplifyUsage,
	run: (call) =>
		insideSubscriptions(call, (ids) =>
			listUsage(call.client, `${subscriptionPath(ids)}/meterusagerecords`),
		),
};
