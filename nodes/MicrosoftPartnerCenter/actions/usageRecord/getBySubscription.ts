import { listSubscriptionUsage } from '../../resources/usage';
import type { Operation } from '../operation';
import { sweep } from '../sweep';
import { scopeFromCustomer, sweepFields } from './fields';
import { simplifyUsage } from './simplify';

export const getBySubscription: Operation = {
	fields: [...scopeFromCustomer, ...sweepFields],
	simplify: simplifyUsage,
	run: (call) =>
		sweep(call, call.choice('scope', 'Scope', ['customer', 'allCustomers']), (customerId) =>
			listSubscriptionUsage(call.client, customerId),
		),
};
