import { ordersRequest } from '../../domain/reads/orders';
import { allRows } from '../../plumbing/api/paging';
import { customerField, listFields, simplifyField } from '../fields';
import type { Operation } from '../operation';
import { withoutPlumbing } from '../simplify';
import { orderRow } from './row';

export const getAll: Operation = {
	effect: 'reads',
	fields: [
		{ ...customerField, hint: 'A new order can take 15 minutes to be listed' },
		...listFields,
		simplifyField,
	],
	simplify: withoutPlumbing,
	async *run(call) {
		const customerId = await call.customerId();
		for await (const order of allRows(call.client, ordersRequest(customerId))) {
			yield orderRow(order, customerId);
		}
	},
};
