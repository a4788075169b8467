import type { ApiClient, ApiRequest } from '../api/client';
import { allRows } from '../api/paging';
import { asRow, asText, asTexts, type Row } from '../common/json';
import { attempt, Problem, quote } from '../common/problem';
import { route } from '../common/urls';
import { plainName, type CustomerReference } from '../input/customer';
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
async function findByDomain(client: ApiClient, domain: string): Promise<string[]> {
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
	return [...ids];
}

/** Partner Center may hold the name with other spacing, so it is asked for the first word alone. */
async function findByName(client: ApiClient, name: string): Promise<string | undefined> {
	const domainsById = new Map<string, string>();
	const request = customersRequest(Infinity, { field: 'CompanyName', text: name.split(' ')[0] });
	for await (const customer of allRows(client, request)) {
		if (plainName(nameOfCustomer(customer) ?? '').toLowerCase() !== name.toLowerCase()) continue;
		const id = requireId(customer.id, 'customer');
		domainsById.set(id, asText(asRow(customer.companyProfile).domain) ?? id);
	}
	if (domainsById.size <= 1) return [...domainsById.keys()][0];
	throw new Problem(
		`More than one customer has the name ${quote(name)}`,
		`Use one of their domains: ${[...domainsById.values()].slice(0, 20).join(', ')}.`,
	);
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
	{ id, domain, name }: CustomerReference,
): Promise<string> {
	if (id) return id;
	const ids = domain ? await findByDomain(client, domain) : [];
	if (ids.length === 1) return ids[0];
	const named = name && ids.length === 0 && (await findByName(client, name));
	if (named) return named;
	if (domain) throw notOneCustomer(domain, ids);
	throw new Problem(
		`No customer has the name ${quote(name)}`,
		'A part of a name is not enough. Use the whole name as Partner Center has it, its domain or its ID. Customer > Search finds names by their start.',
	);
}
