import { listSubscriptionUsage } from '../../domain/reads/usage';
import type { Operation } from '../operation';
import { scopeFromCustomer, sweepScope } from '../sweep';
import { sweepFields } from './fields';
import { simplifyUsage } from './simplify';

export const getBySubscription: Operation = {
	effect: 'reads',
	fields: [...scopeFromCustomer, ...sweepFields],
	simplify: simplifyUsage,
	run: (call) => sweepScope(call, (customerId) => listSubscriptionUsage(call.client, customerId)),
};
