import type { ApiClient, ApiRequest } from '../../plumbing/api/client';
import type { Row } from '../../plumbing/common/json';
import { route } from '../../plumbing/common/urls';

export function ordersRequest(customerId: string): ApiRequest {
	return { path: route`/v1/customers/${customerId}/orders` };
}

export async function getOrder(
	client: ApiClient,
	customerId: string,
	orderId: string,
): Promise<Row> {
	return await client.row({ path: route`/v1/customers/${customerId}/orders/${orderId}` });
}
