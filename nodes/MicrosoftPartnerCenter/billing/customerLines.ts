import { asText, type Row } from '../common/json';
import { Problem } from '../common/problem';
import type { CustomerReference } from '../input/customer';
import { notOneCustomer } from '../resources/customers';
import {
	column,
	columnName,
	customerOf,
	missingColumn,
	type Batches,
	type InvoiceLine,
} from './lines';

/** Any other id may be a commerce account's, or be missing, and the line still be the customer's. */
const HAS_TENANT_ID = /"CustomerId"\s*:\s*"[0-9a-f]{8}/i;
const DOMAIN = /"CustomerDomainName"\s*:\s*"([^"]*)"/i;

function domainOf(fields: Row): string {
	return asText(column(fields, 'CustomerDomainName'))?.trim().toLowerCase() ?? '';
}

/** A line that holds none of these anywhere is not worth parsing. */
function mentions(texts: string[]): RegExp {
	return new RegExp(texts.map((text) => text.replace(/\W/g, '\\$&')).join('|'), 'i');
}

async function* requiring(name: string, batches: Batches): Batches {
	let lacksColumn: boolean | undefined;
	for await (const batch of batches) {
		if (lacksColumn !== false) lacksColumn = !batch.some(({ fields }) => columnName(fields, name));
		yield batch;
	}
	if (lacksColumn) throw missingColumn(name, 'the customer filter');
}

async function* keeping(batches: Batches, isKept: (line: InvoiceLine) => boolean): Batches {
	for await (const batch of batches) {
		const kept = batch.filter(isKept);
		if (kept.length > 0) yield kept;
	}
}

async function* ofId(batches: Batches, id: string): Batches {
	const candidate = mentions([id.slice(0, 8)]);
	const [ownDomains, strayDomains] = [new Set<string>(), new Set<string>()];
	yield* keeping(requiring('CustomerId', batches), (line) => {
		const isOwn = candidate.test(line.text) && customerOf(line.fields) === id;
		if (isOwn) ownDomains.add(domainOf(line.fields));
		else if (!HAS_TENANT_ID.test(line.text))
			strayDomains.add(DOMAIN.exec(line.text)?.[1].trim().toLowerCase() ?? '');
		return isOwn;
	});
	const domain = [...ownDomains].find((one) => one && strayDomains.has(one));
	if (!domain) return;
	throw new Problem(
		`Some lines have this customer's domain "${domain}", but not its ID`,
		"No lines are returned, because they would be short. Put that domain in the filter 'Customer ID', which takes those lines too.",
	);
}

/** The billing credential cannot look a domain up, so the lines must show whose it is. */
async function idsOfDomain(batches: Batches, domain: string): Promise<Set<string>> {
	const candidate = mentions([domain]);
	const named = keeping(
		requiring('CustomerDomainName', batches),
		(line) => candidate.test(line.text) && domainOf(line.fields) === domain,
	);
	const [ids, tenantIds] = [new Set<string>(), new Set<string>()];
	for await (const batch of named) {
		for (const { fields, text } of batch) {
			ids.add(customerOf(fields));
			if (HAS_TENANT_ID.test(text)) tenantIds.add(customerOf(fields));
		}
	}
	if (ids.size === 0) {
		throw new Problem(
			`No line has the domain "${domain}"`,
			"Check the customer's whole .onmicrosoft.com domain, or use its ID: a new customer's lines can lack the domain. With its ID, a customer without lines gives no items.",
		);
	}
	ids.delete('');
	const owners = tenantIds.size > 0 ? tenantIds : ids;
	if (owners.size > 1) throw notOneCustomer(domain, [...owners]);
	return ids;
}

/** The export is read twice, as the customer's earlier lines can lack the domain. */
async function* ofDomain(read: () => Batches, domain: string): Batches {
	const ids = await idsOfDomain(read(), domain);
	const candidate = mentions([domain, ...[...ids].map((one) => one.slice(0, 8))]);
	yield* keeping(
		read(),
		(line) =>
			candidate.test(line.text) &&
			(ids.has(customerOf(line.fields)) || domainOf(line.fields) === domain),
	);
}

export function ofCustomer(read: () => Batches, { id, domain }: CustomerReference): Batches {
	return id === undefined ? ofDomain(read, domain) : ofId(read(), id);
}
