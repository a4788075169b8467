import type { ApiRequest } from '../api/client';
import { route } from '../common/urls';

export function licencesRequest(customerId: string): ApiRequest {
	return { path: route`/v1/customers/${customerId}/subscribedskus`, needsCustomerRole: true };
}
