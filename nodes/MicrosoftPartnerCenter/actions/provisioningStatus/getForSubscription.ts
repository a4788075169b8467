import { getSubscription, subscriptionPath } from '../../domain/reads/subscriptions';
import { parseSubscription } from '../../domain/subscriptions/subscription';
import type { Row } from '../../plumbing/common/json';
import { attempt, unwrap } from '../../plumbing/common/problem';
import { lettersOf } from '../../plumbing/common/text';
import { customerField, optionsField, subscriptionField } from '../fields';
import type { Operation } from '../operation';
import { isFinal } from './isFinal';

function fromSubscription(subscription: Row): Row {
	const { status, hasEnded } = parseSubscription(subscription);
	return {
		status: status === 'active' ? 'success' : subscription.status,
		quantity: subscription.quantity,
		isFinal: ['active', 'suspended'].includes(status) || hasEnded,
		isFromSubscription: true,
	};
}

export const getForSubscription: Operation = {
	effect: 'reads',
	fields: [
		customerField,
		{ ...subscriptionField, hint: 'Partner Center refreshes the status every 15 minutes' },
		optionsField([
			{
				displayName: 'Fall Back on Subscription',
				name: 'fallBackOnSubscription',
				type: 'boolean',
				default: false,
				description:
					"Whether to go by the subscription's own status when it has no provisioning status, as is likely in new commerce",
			},
		]),
	],
	async *run(call) {
		const ids = await call.subscriptionIds();
		const request = {
			path: `${subscriptionPath(ids)}/provisioningstatus`,
			needsCustomerRole: true,
		};
		const read = await attempt(async () => await call.client.row(request));
		// How the route says that it has none is undocumented.
		const hasNone = read.ok
			? ['', 'none'].includes(lettersOf(read.value.status))
			: [400, 404].includes(read.problem.facts.status ?? 0);
		if (hasNone && call.flag('options.fallBackOnSubscription', 'Fall Back on Subscription')) {
			yield { ...fromSubscription(await getSubscription(call.client, ids)), ...ids };
		} else {
			const status = unwrap(read);
			yield { ...status, ...ids, isFinal: isFinal(status) };
		}
	},
};
