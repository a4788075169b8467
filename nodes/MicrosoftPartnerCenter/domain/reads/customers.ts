import type { ApiClient, ApiRequest } from '../../plumbing/api/client';
import { allRows } from '../../plumbing/api/paging';
import type { SharedReading } from '../../plumbing/api/sharedReadings';
import { collect } from '../../plumbing/common/inOrder';
import { asRow, asText, type Row } from '../../plumbing/common/json';
import { attempt, Problem } from '../../plumbing/common/problem';
import { route } from '../../plumbing/common/urls';
import { asGuid } from '../../plumbing/input/ids';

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

/** Customers share names, so the domain goes wherever the name does. */
export type CustomerIdentity = { customerName: string | null; customerDomain: string | null };

export function identityOfCustomer(customer: Row): CustomerIdentity {
	return {
		customerName: nameOfCustomer(customer) ?? null,
		customerDomain: asText(asRow(customer.companyProfile).domain) ?? null,
	};
}

/** Who is charged, as Partner Center has it. A failed look-up gives nulls, and stops no write. */
export async function identifyCustomer(shared: SharedReading, customerId: string): Promise<Row> {
	const read = await attempt(
		async () =>
			await shared(
				`customer ${customerId}`,
				async (client) => await getCustomer(client, customerId),
			),
	);
	return identityOfCustomer(read.ok ? read.value : {});
}

export function guidOf(value: unknown): string {
	const text = asText(value) ?? '';
	return asGuid(text) ?? text;
}

/** For an id that the next request needs: with an empty one, that request would find nothing. */
export function requireId(value: unknown, what: string): string {
	const id = guidOf(value);
	if (id) return id;
	throw new Problem(`Partner Center listed a ${what} without an ID`, 'Try again later.');
}

/** For rows that name customers without their domains. The rows are worth more, so a failure gives none. */
export async function domainsOfCustomers(client: ApiClient): Promise<Map<string, string | null>> {
	const list = await attempt(async () => await collect(allRows(client, customersRequest())));
	return new Map(
		(list.ok ? list.value : []).map((row) => [
			guidOf(row.id),
			identityOfCustomer(row).customerDomain,
		]),
	);
}
