import { getSubscription } from '../../resources/subscriptions';
import { parseSubscription } from '../../subscriptions/subscription';
import { subscriptionRow } from '../../subscriptions/subscriptionRow';
import { subscriptionSummary } from '../../subscriptions/summary';
import { customerField, simplifyField, subscriptionField } from '../fields';
import type { Operation } from '../operation';
import { simplifySubscription } from './simplify';

export const get: Operation = {
	effect: 'reads',
	fields: [customerField, subscriptionField, simplifyField],
	simplify: simplifySubscription,
	async *run(call) {
		const ids = await call.subscriptionIds();
		const subscription = parseSubscription(await getSubscription(call.client, ids));
		const row = {
			...subscriptionRow(subscription),
			...ids,
			...(await call.customerIdentity(ids.customerId)),
		};
		yield { ...row, summary: subscriptionSummary(row) };
	},
};
