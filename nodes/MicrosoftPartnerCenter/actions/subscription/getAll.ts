import { allRows } from '../../api/paging';
import { guidOf } from '../../resources/customers';
import { subscriptionsRequest } from '../../resources/subscriptions';
import { customerField, listFields, simplifyField } from '../fields';
import type { Operation } from '../operation';
import { simplifySubscription } from './simplify';

export const getAll: Operation = {
	fields: [customerField, ...listFields, simplifyField],
	simplify: simplifySubscription,
	async *run(call) {
		const customerId = await call.customerId();
		for await (const subscription of allRows(call.client, subscriptionsRequest(customerId))) {
			yield { ...subscription, customerId, subscriptionId: guidOf(subscription.id) };
		}
	},
};
