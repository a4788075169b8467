import { subscriptionPath } from '../../resources/subscriptions';
import { customerField, subscriptionField } from '../fields';
import type { Operation } from '../operation';
import { isFinal } from './isFinal';

export const getForSubscription: Operation = {
	fields: [
		customerField,
		{ ...subscriptionField, hint: 'Partner Center refreshes the status every 15 minutes' },
	],
	async *run(call) {
		const ids = call.subscriptionIds();
		const status = await call.client.row({ path: `${subscriptionPath(ids)}/provisioningstatus` });
		yield { ...status, ...ids, isFinal: isFinal(status) };
	},
};
