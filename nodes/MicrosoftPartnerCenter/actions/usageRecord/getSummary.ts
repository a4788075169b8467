import type { Row } from '../../common/json';
import { route } from '../../common/urls';
import { subscriptionPath } from '../../resources/subscriptions';
import { getUsageSummary } from '../../resources/usage';
import type { Call } from '../call';
import { simplifyField } from '../fields';
import type { Operation } from '../operation';
import { scopeFromSubscription } from './fields';
import { simplifyUsage } from './simplify';

function subjectOf(call: Call): { path: string; additions: Row } {
	const scope = call.choice('scope', 'Scope', ['subscription', 'customer', 'allCustomers']);
	if (scope === 'allCustomers')
		return { path: '/v1', additions: { totalExcludesAzurePlans: true } };
	const customerId = call.id('customerId');
	if (scope === 'customer')
		return { path: route`/v1/customers/${customerId}`, additions: { customerId } };
	const ids = call.subscriptionIds();
	return { path: subscriptionPath(ids), additions: { ...ids } };
}

export const getSummary: Operation = {
	fields: [
		...scopeFromSubscription,
		{
			displayName:
				"Microsoft's total for all customers leaves out Azure plans. For the whole cost, add up Get by Customer.",
			name: 'partnerTotalNotice',
			type: 'notice',
			displayOptions: { show: { scope: ['allCustomers'] } },
			default: '',
		},
		simplifyField,
	],
	simplify: simplifyUsage,
	async *run(call) {
		const { path, additions } = subjectOf(call);
		const summary = await getUsageSummary(call.client, `${path}/usagesummary`);
		if (summary) yield { ...summary, ...additions };
	},
};
