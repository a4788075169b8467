import { getSubscription } from '../../resources/subscriptions';
import { parseSubscription } from '../../subscriptions/subscription';
import { subscriptionRow } from '../../subscriptions/subscriptionRow';
import { customerField, simplifyField, subscriptionField } from '../fields';
import type { Operation } from '../operation';
import { simplifySubscription } from './simplify';

export const get: Operation = {
	effect: 'reads',
	fields: [customerField, subscriptionField, simplifyField],
	simplify: simplifySubscription,
	async *run(call) {
		const ids = await call.subscriptionIds();
		yield {
			...subscriptionRow(parseSubscription(await getSubscription(call.client, ids))),
			...ids,
		};
	},
};
