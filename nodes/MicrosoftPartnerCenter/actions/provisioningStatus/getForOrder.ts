import { allRows } from '../../api/paging';
import { route } from '../../common/urls';
import { customerField, orderField } from '../fields';
import type { Operation } from '../operation';
import { isFinal } from './isFinal';

export const getForOrder: Operation = {
	fields: [customerField, orderField],
	async *run(call) {
		const [customerId, orderId] = [call.id('customerId'), call.id('orderId')];
		const path = route`/v1/customers/${customerId}/orders/${orderId}/provisioningstatus`;
		for await (const line of allRows(call.client, { path })) {
			yield { ...line, customerId, orderId, isFinal: isFinal(line) };
		}
	},
};
