import { getSubscription } from '../../domain/reads/subscriptions';
import { parseSubscription } from '../../domain/subscriptions/subscription';
import { subscriptionRow } from '../../domain/subscriptions/subscriptionRow';
import { subscriptionSummary } from '../../domain/subscriptions/summary';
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
