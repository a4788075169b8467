import { guidOf, nameOfCustomer } from '../../domain/reads/customers';
import type { ApiClient, ApiRequest } from '../../plumbing/api/client';
import { allRows } from '../../plumbing/api/paging';
import { asRow, asText, type Row } from '../../plumbing/common/json';

/** Every other row names its customer in these two fields, so a customer's own row does too. */
export function customerRow(customer: Row): Row {
	return {
		...customer,
		customerId: guidOf(customer.id),
		customerDomain: asText(asRow(customer.companyProfile).domain) ?? null,
		customerName: nameOfCustomer(customer) ?? null,
	};
}

export async function* customerRows(client: ApiClient, request: ApiRequest): AsyncGenerator<Row> {
	for await (const customer of allRows(client, request)) yield customerRow(customer);
}
