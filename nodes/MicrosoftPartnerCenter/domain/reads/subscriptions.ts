import type { ApiClient, ApiRequest } from '../../plumbing/api/client';
import type { Row } from '../../plumbing/common/json';
import { route } from '../../plumbing/common/urls';

export interface SubscriptionIds {
	customerId: string;
	subscriptionId: string;
}

export function subscriptionPath({ customerId, subscriptionId }: SubscriptionIds): string {
	return route`/v1/customers/${customerId}/subscriptions/${subscriptionId}`;
}

export async function getSubscription(client: ApiClient, ids: SubscriptionIds): Promise<Row> {
	return await client.row({ path: subscriptionPath(ids) });
}

export function subscriptionsRequest(customerId: string): ApiRequest {
	return { path: route`/v1/customers/${customerId}/subscriptions` };
}
