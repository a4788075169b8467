import { allRows } from '../../plumbing/api/paging';
import { collect } from '../../plumbing/common/inOrder';
import { Problem } from '../../plumbing/common/problem';
import { route } from '../../plumbing/common/urls';
import { customerField, orderField } from '../fields';
import type { Operation } from '../operation';
import { isFinal } from './isFinal';

export const getForOrder: Operation = {
	effect: 'reads',
	fields: [customerField, orderField],
	async *run(call) {
		const [orderId, customerId] = [call.id('orderId'), await call.customerId()];
		const path = route`/v1/customers/${customerId}/orders/${orderId}/provisioningstatus`;
		const lines = await collect(allRows(call.client, { path }));
		if (lines.length === 0) {
			throw new Problem(
				'Partner Center has no provisioning status for this order yet',
				"Try again later, or read 'status' with Order > Get.",
			);
		}
		yield* lines.map((line) => ({ ...line, customerId, orderId, isFinal: isFinal(line) }));
	},
};
