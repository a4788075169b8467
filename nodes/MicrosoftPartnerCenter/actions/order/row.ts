import { standingOf } from '../../domain/buying/orderStatus';
import type { Row } from '../../plumbing/common/json';

export function orderRow(order: Row, customerId: string): Row {
	return { ...order, customerId, orderId: order.id, isFinal: standingOf(order).isFinal };
}
