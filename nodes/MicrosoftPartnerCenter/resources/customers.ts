import type { ApiClient, ApiRequest } from '../api/client';
import { allRows } from '../api/paging';
import { asRow, asText, asTexts, type Row } from '../common/json';
import { attempt, Problem, quote } from '../common/problem';
import { route } from '../common/urls';
import type { CustomerReference } from '../input/customer';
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

/** Who is charged, as Partner Center has it. A failed look-up gives nulls, and stops no write. */
export async function identifyCustomer(client: ApiClient, customerId: string): Promise<Row> {
	const read = await attempt(async () => await getCustomer(client, customerId));
	const customer = read.ok ? read.value : {};
	return {
		customerName: nameOfCustomer(customer) ?? null,
		customerDomain: asText(asRow(customer.companyProfile).domain) ?? null,
	};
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

/** Partner Center matches the start of a domain, so the whole is compared here. */
async function findByDomain(client: ApiClient, domain: string): Promise<string> {
	const ids = new Set<string>();
	const request = customersRequest(Infinity, { field: 'Domain', text: domain });
	for await (const customer of allRows(client, request)) {
		const domains = asTexts([
			asRow(customer.companyProfile).domain,
			...asTexts(customer.customDomains),
		]);
		if (domains.some((one) => one.toLowerCase() === domain))
			ids.add(requireId(customer.id, 'customer'));
	}
	if (ids.size === 1) return [...ids][0];
	throw notOneCustomer(domain, [...ids]);
}

export function notOneCustomer(domain: string, ids: string[]): Problem {
	return ids.length === 0
		? new Problem(
				`No customer has the domain ${quote(domain)}`,
				"Use the customer's whole .onmicrosoft.com domain, or its ID.",
			)
		: new Problem(
				`More than one customer has the domain ${quote(domain)}`,
				`Use one of their IDs: ${ids.slice(0, 5).join(', ')}.`,
			);
}

export async function resolveCustomer(
	client: ApiClient,
	customer: CustomerReference,
): Promise<string> {
	return customer.id ?? (await findByDomain(client, customer.domain));
}
