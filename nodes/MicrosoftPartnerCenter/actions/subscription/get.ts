import { getSubscription } from '../../resources/subscriptions';
import { withTermEnd } from '../../subscriptions/termEnd';
import { customerField, simplifyField, subscriptionField } from '../fields';
import type { Operation } from '../operation';
import { simplifySubscription } from './simplify';

export const get: Operation = {
	fields: [customerField, subscriptionField, simplifyField],
	simplify: simplifySubscription,
	async *run(call) {
		const ids = await call.subscriptionIds();
		yield { ...withTermEnd(await getSubscription(call.client, ids)), ...ids };
	},
};
