import { listSubscriptionUsage } from '../../resources/usage';
import type { Operation } from '../operation';
import { withoutPlumbing } from '../simplify';
import { scopeFromCustomer, sweepFields } from './fields';
import { sweep } from './sweep';

export const getBySubscription: Operation = {
	fields: [...scopeFromCustomer, ...sweepFields],
	simplify: withoutPlumbing,
	run: (call) =>
		sweep(call, call.choice('scope', 'Scope', ['customer', 'allCustomers']), (customerId) =>
			listSubscriptionUsage(call.client, customerId),
		),
};
