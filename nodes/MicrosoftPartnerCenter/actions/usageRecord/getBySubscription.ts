import { listSubscriptionUsage } from '../../domain/reads/usage';
import type { Operation } from '../operation';
import { scopeFromCustomer } from '../sweep';
import { sweepFields } from './fields';
import { sweepUsage } from './insideSubscriptions';
import { simplifyUsage } from './simplify';

export const getBySubscription: Operation = {
	effect: 'reads',
	fields: [...scopeFromCustomer, ...sweepFields],
	simplify: simplifyUsage,
	run: (call) => sweepUsage(call, (customerId) => listSubscriptionUsage(call.client, customerId)),
};
