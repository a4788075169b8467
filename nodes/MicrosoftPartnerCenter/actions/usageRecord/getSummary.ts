import { subscriptionPath } from '../../domain/reads/subscriptions';
import { getUsageSummary } from '../../domain/reads/usage';
import type { Row } from '../../plumbing/common/json';
import { route } from '../../plumbing/common/urls';
import type { Call } from '../call';
import { simplifyField } from '../fields';
import type { Operation } from '../operation';
import { NO_USAGE, scopeFromSubscription } from './fields';
import { simplifyUsage } from './simplify';

async function subjectOf(call: Call): Promise<{ path: string; additions: Row }> {
	const scope = call.choice('scope', 'Scope', ['subscription', 'customer', 'allCustomers']);
	if (scope === 'allCustomers')
		return { path: '/v1', additions: { totalExcludesAzurePlans: true } };
	if (scope === 'customer') {
		const customerId = await call.customerId();
		return {
			path: route`/v1/customers/${customerId}`,
			additions: { customerId, ...(await call.customerIdentity(customerId)) },
		};
	}
	const ids = await call.subscriptionIds();
	return {
		path: subscriptionPath(ids),
		additions: { ...ids, ...(await call.customerIdentity(ids.customerId)) },
	};
}

export const getSummary: Operation = {
	effect: 'reads',
	fields: [
		...scopeFromSubscription,
		{
			displayName:
				"Microsoft's total for all customers leaves out Azure plans. For the whole cost, use Get by Customer, and add up the rows of each 'currencyCode' separately.",
			name: 'partnerTotalNotice',
			type: 'notice',
			displayOptions: { show: { scope: ['allCustomers'] } },
			default: '',
		},
		simplifyField,
	],
	simplify: simplifyUsage,
	async *run(call) {
		const { path, additions } = await subjectOf(call);
		const summary = await getUsageSummary(call.client, `${path}/usagesummary`);
		if (summary) yield { ...summary, ...additions };
		else call.notice(NO_USAGE);
	},
};
