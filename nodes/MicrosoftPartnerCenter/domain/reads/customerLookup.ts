import { ApiClient } from '../../plumbing/api/client';
import { allRows } from '../../plumbing/api/paging';
import type { SharedReading } from '../../plumbing/api/sharedReadings';
import { asRow, asText, asTexts } from '../../plumbing/common/json';
import { Problem, quote } from '../../plumbing/common/problem';
import type { CustomerReference } from '../../plumbing/input/customer';
import { comparableName, withPlainMarks } from '../../plumbing/input/customer';
import { customersRequest, nameOfCustomer, requireId } from './customers';

/** Past this many different searches in one run, the whole list is cheaper. */
const MOST_SEARCHES = 20;
/** Partner Center may hold a name with other spaces, apostrophes or dashes, so it is asked for what precedes them. */
const SURE_START = /^[^\s'"\p{Pd}]*/u;

/** For each name, the domain of each customer who has it, by the customer's id. */
type NameIndex = Map<string, Map<string, string>>;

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

async function indexNames(client: ApiClient, start: string): Promise<NameIndex> {
	const index: NameIndex = new Map();
	const request = customersRequest(
		Infinity,
		start ? { field: 'CompanyName', text: start } : undefined,
	);
	for await (const customer of allRows(client, request)) {
		const name = comparableName(nameOfCustomer(customer) ?? '');
		const id = requireId(customer.id, 'customer');
		const domain = asText(asRow(customer.companyProfile).domain) ?? id;
		index.set(name, (index.get(name) ?? new Map<string, string>()).set(id, domain));
	}
	return index;
}

async function findByName(shared: SharedReading, name: string): Promise<string | undefined> {
	const searched = await shared(
		'name searches',
		async () => await Promise.resolve(new Set<string>()),
	);
	const own = SURE_START.exec(withPlainMarks(name))?.[0] ?? '';
	if (searched.size < MOST_SEARCHES) searched.add(own.toLowerCase());
	const start = searched.has(own.toLowerCase()) ? own : '';
	const index = await shared(
		`names from ${start.toLowerCase()}`,
		async (client) => await indexNames(client, start),
	);
	const domainsById = index.get(comparableName(name)) ?? new Map<string, string>();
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
	shared: SharedReading,
	{ id, domain, name }: CustomerReference,
): Promise<string> {
	if (id) return id;
	const ids = domain
		? await shared(`domain ${domain}`, async (client) => await findByDomain(client, domain))
		: [];
	if (ids.length === 1) return ids[0];
	const named = name && ids.length === 0 && (await findByName(shared, name));
	if (named) return named;
	if (domain) throw notOneCustomer(domain, ids);
	throw new Problem(
		`No customer has the name ${quote(name)}`,
		'A part of a name is not enough. Use the whole name as Partner Center has it, its domain or its ID. Customer > Search finds names by their start.',
	);
}
