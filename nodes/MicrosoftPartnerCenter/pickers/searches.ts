import type {
	ILoadOptionsFunctions,
	INodeListSearchItems,
	INodeListSearchResult,
} from 'n8n-workflow';

import type { ApiClient, ApiRequest } from '../api/client';
import { PARTNER_CENTER } from '../api/clouds';
import { fetchPage } from '../api/paging';
import { INTERACTIVE_RETRIES } from '../api/retries';
import { asRow, asText, parseJson, type Row } from '../common/json';
import { Problem, unwrap } from '../common/problem';
import { connect } from '../host/connect';
import { withOneLineErrors } from '../host/nodeErrors';
import { parseCustomer } from '../input/customer';
import { withoutLocator } from '../input/ids';
import {
	customersRequest,
	getCustomer,
	guidOf,
	nameOfCustomer,
	resolveCustomer,
} from '../resources/customers';
import { invoicesRequest, withAmendments } from '../resources/invoices';
import { subscriptionsRequest } from '../resources/subscriptions';

/** Pages read in one go while none matches: the editor asks for more only when it has rows. */
const MAX_PAGES_A_SEARCH = 20;

interface Search {
	first: ApiRequest;
	token?: string;
	describe(row: Row): INodeListSearchItems | INodeListSearchItems[];
	/** For lists that Partner Center cannot search itself. */
	contains?: string;
}

function resume(token: string): ApiRequest {
	const { path, query, headers } = asRow(parseJson(token));
	if (asText(path)?.startsWith('/v1/')) return { path, query, headers } as ApiRequest;
	throw new Problem('The list lost its place', 'Close it and open it again.');
}

async function searchPages(client: ApiClient, search: Search): Promise<INodeListSearchResult> {
	const wanted = search.contains?.trim().toLowerCase() ?? '';
	let request: ApiRequest | undefined = search.token ? resume(search.token) : search.first;
	let results: INodeListSearchItems[] = [];
	for (let pages = 0; request && results.length === 0 && pages < MAX_PAGES_A_SEARCH; pages++) {
		const page = await fetchPage(client, request);
		results = page.rows
			.flatMap((row) => search.describe(row))
			.filter(({ name, value }) => `${name} ${value}`.toLowerCase().includes(wanted));
		request = page.next;
	}
	return { results, paginationToken: request && JSON.stringify(request) };
}

/** A failure is shown as one. An empty list would read as "you have no customers". */
async function withClient(
	context: ILoadOptionsFunctions,
	search: (client: ApiClient) => Promise<INodeListSearchResult>,
): Promise<INodeListSearchResult> {
	return await withOneLineErrors(
		context.getNode(),
		async () => await search(await connect(context, PARTNER_CENTER, INTERACTIVE_RETRIES)),
	);
}

function choice(value: string, title: string | undefined, notes: unknown[]): INodeListSearchItems {
	const detail = notes.filter(asText).join(', ');
	return { name: `${title ?? value}${detail && ` (${detail})`}`, value };
}

function describeCustomer(customer: Row): INodeListSearchItems {
	return choice(guidOf(customer.id), nameOfCustomer(customer), [
		asRow(customer.companyProfile).domain,
	]);
}

function describeSubscription({
	id,
	friendlyName,
	offerName,
	status,
	quantity,
}: Row): INodeListSearchItems {
	const licences = Number(quantity) > 1 && `quantity ${Number(quantity)}`;
	return choice(guidOf(id), asText(friendlyName) ?? asText(offerName), [status, licences]);
}

function describeInvoice({
	id,
	invoiceDate,
	totalCharges,
	currencyCode,
	documentType,
}: Row): INodeListSearchItems {
	const total =
		typeof totalCharges === 'number' && `${totalCharges} ${asText(currencyCode) ?? ''}`.trim();
	const kind = documentType !== 'invoice' && asText(documentType)?.replaceAll('_', ' ');
	return choice(asText(id) ?? '', undefined, [asText(invoiceDate)?.slice(0, 10), total, kind]);
}

export async function searchCustomers(
	this: ILoadOptionsFunctions,
	filter?: string,
	token?: string,
): Promise<INodeListSearchResult> {
	return await withClient(this, async (client) => {
		const text = filter?.trim();
		const parsed = parseCustomer(text);
		const { id, domain = text } = parsed.ok ? parsed.value : {};
		if (id) return { results: [describeCustomer(await getCustomer(client, id))] };
		const isDomain = /\.onmicrosoft\b/i.test(text ?? '');
		const search = {
			field: isDomain ? 'Domain' : 'CompanyName',
			text: (isDomain ? domain : text) ?? '',
		} as const;
		const first = customersRequest(Infinity, text ? search : undefined);
		return await searchPages(client, { first, token, describe: describeCustomer });
	});
}

export async function searchSubscriptions(
	this: ILoadOptionsFunctions,
	filter?: string,
	token?: string,
): Promise<INodeListSearchResult> {
	return await withClient(this, async (client) => {
		const customer = withoutLocator(this.getNodeParameter('customerId', ''));
		if (!customer) throw new Problem('No customer is chosen', 'Choose the customer first.');
		const first = subscriptionsRequest(
			await resolveCustomer(client, unwrap(parseCustomer(customer))),
		);
		return await searchPages(client, {
			first,
			token,
			describe: describeSubscription,
			contains: filter,
		});
	});
}

export async function searchInvoices(
	this: ILoadOptionsFunctions,
	filter?: string,
	token?: string,
): Promise<INodeListSearchResult> {
	return await withClient(
		this,
		async (client) =>
			await searchPages(client, {
				first: invoicesRequest(),
				token,
				describe: (invoice) => withAmendments(invoice).map(describeInvoice),
				contains: filter,
			}),
	);
}
