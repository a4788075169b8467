import type { ApiClient, ApiRequest } from '../api/client';
import { asRow, asText, type Row } from '../common/json';
import { route } from '../common/urls';
import { asGuid } from '../input/ids';

const PAGE_SIZE = 100;

export type SearchField = 'CompanyName' | 'Domain';

/** Partner Center can match only the start of a name or domain. */
export function customersRequest(
	limit = Infinity,
	search?: { field: SearchField; text: string },
): ApiRequest {
	const filter = search && { Field: search.field, Value: search.text, Operator: 'starts_with' };
	return {
		path: '/v1/customers',
		query: { size: Math.min(limit, PAGE_SIZE), filter: filter && JSON.stringify(filter) },
	};
}

export async function getCustomer(client: ApiClient, customerId: string): Promise<Row> {
	return await client.row({ path: route`/v1/customers/${customerId}` });
}

export function nameOfCustomer(customer: Row): string | undefined {
	return asText(asRow(customer.companyProfile).companyName);
}

export function guidOf(value: unknown): string {
	const text = asText(value) ?? '';
	return asGuid(text) ?? text;
}
