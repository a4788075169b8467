import { listFraudAlerts } from '../../domain/reads/fraudAlerts';
import { unwrap } from '../../plumbing/common/problem';
import { parseId } from '../../plumbing/input/ids';
import { filtersField, listFields, simplifyField } from '../fields';
import type { Operation } from '../operation';
import { alertRow, azureSubscriptionField, simplifyAlert, STATUSES, statusField } from './fields';

export const getAll: Operation = {
	effect: 'reads',
	fields: [...listFields, simplifyField, filtersField([azureSubscriptionField, statusField])],
	simplify: simplifyAlert,
	async *run(call) {
		const id = call.filter('subscriptionId', 'Azure Subscription ID');
		const filter = {
			subscriptionId: id === undefined ? undefined : unwrap(parseId('subscriptionId', id)),
			status:
				call.filter('status', 'Status') === undefined
					? undefined
					: call.choice('filters.status', 'Status', STATUSES),
		};
		for await (const alert of listFraudAlerts(call.client, filter)) yield alertRow(alert);
	},
};
