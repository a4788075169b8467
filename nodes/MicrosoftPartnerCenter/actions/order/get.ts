import { getOrder } from '../../domain/reads/orders';
import { customerField, orderField, simplifyField } from '../fields';
import type { Operation } from '../operation';
import { withoutPlumbing } from '../simplify';
import { orderRow } from './row';

export const get: Operation = {
	effect: 'reads',
	fields: [customerField, orderField, simplifyField],
	simplify: withoutPlumbing,
	async *run(call) {
		const [orderId, customerId] = [call.id('orderId'), await call.customerId()];
		const order = await getOrder(call.client, customerId, orderId);
		yield { ...orderRow(order, customerId), orderId };
	},
};
