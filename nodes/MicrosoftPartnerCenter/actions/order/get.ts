import { route } from '../../common/urls';
import { customerField, orderField, simplifyField } from '../fields';
import type { Operation } from '../operation';
import { withoutPlumbing } from '../simplify';

export const get: Operation = {
	fields: [customerField, orderField, simplifyField],
	simplify: withoutPlumbing,
	async *run(call) {
		const [orderId, customerId] = [call.id('orderId'), await call.customerId()];
		const order = await call.client.row({
			path: route`/v1/customers/${customerId}/orders/${orderId}`,
		});
		yield { ...order, customerId, orderId };
	},
};
