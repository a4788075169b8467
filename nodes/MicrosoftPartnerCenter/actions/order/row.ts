import { standingOf } from '../../buying/orderStatus';
import type { Row } from '../../common/json';

export function orderRow(order: Row, customerId: string): Row {
	return { ...order, customerId, orderId: order.id, isFinal: standingOf(order).isFinal };
}
