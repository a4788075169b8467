import type {
	ILoadOptionsFunctions,
	INodeListSearchItems,
	INodeListSearchResult,
} from 'n8n-workflow';

import {
	customersRequest,
	getCustomer,
	guidOf,
	nameOfCustomer,
} from '../../domain/reads/customers';
import { invoicesRequest, parseInvoice, withAmendments } from '../../domain/reads/invoices';
import { ordersRequest } from '../../domain/reads/orders';
import { REFERRALS_PATH } from '../../domain/reads/referrals';
import { subscriptionsRequest } from '../../domain/reads/subscriptions';
import { parseSubscription } from '../../domain/subscriptions/subscription';
import { REFERRALS } from '../../plumbing/api/clouds';
import { asRow, asRows, asText, type Row } from '../../plumbing/common/json';
import { counted } from '../../plumbing/common/text';
import { parseCustomer } from '../../plumbing/input/customer';
import { choice, chosenCustomer, searchPages, withClient } from './listSearch';

/** Marks a place in the list of all customers, and not in that of the names that begin alike. */
const IN_ALL = 'all ';

function describeCustomer(customer: Row): INodeListSearchItems {
	return choice(guidOf(customer.id), nameOfCustomer(customer), [
		asRow(customer.companyProfile).domain,
	]);
}

/** Nearly every domain ends alike, so its end would match "soft" or "com". */
function searchedTextOf({ name }: INodeListSearchItems): string {
	return name.replace(/\.(partner\.)?on(microsoft|mschina)\.\w+\)$/i, '');
}

const titleOf = ({ friendlyName, offerName }: Row): string | undefined =>
	asText(friendlyName) ?? asText(offerName);

/** The editor cuts a long entry off. Of subscriptions with one name, the term therefore comes first. */
function describeSubscription(row: Row, all: Row[]): INodeListSearchItems {
	const { termMonths, termEndsAt } = parseSubscription(row);
	const term = [
		termMonths && counted(termMonths, 'month'),
		termEndsAt && `until ${termEndsAt.toISODate()}`,
	]
		.filter(Boolean)
		.join(' ');
	const notes = [Number(row.quantity) > 1 && `quantity ${Number(row.quantity)}`, row.status];
	const title = titleOf(row);
	return term && title && all.some((other) => other !== row && titleOf(other) === title)
		? choice(guidOf(row.id), `${term}: ${title}`, notes)
		: choice(guidOf(row.id), title, [term, ...notes]);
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

function describeOrder({ id, lineItems, creationDate, status }: Row): INodeListSearchItems {
	const products = asRows(lineItems).flatMap(({ friendlyName }) => asText(friendlyName) ?? []);
	return choice(asText(id) ?? '', asText(products.join(', ')), [
		asText(creationDate)?.slice(0, 10),
		status,
	]);
}

function describeReferral({
	id,
	name,
	customerProfile,
	createdDateTime,
	status,
}: Row): INodeListSearchItems {
	const customer = asText(asRow(customerProfile).name);
	return choice(asText(id) ?? '', customer ?? asText(name), [
		customer && name,
		asText(createdDateTime)?.slice(0, 10),
		status,
	]);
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
		const isInAll = token?.startsWith(IN_ALL);
		const first = customersRequest(Infinity, text ? search : undefined);
		const byStart: INodeListSearchResult = isInAll
			? { results: [] }
			: await searchPages(client, { first, token, describe: describeCustomer });
		if (!text || isDomain || byStart.paginationToken) return byStart;
		// Partner Center matches only a name's start, and minds its accents.
		const { results, paginationToken } = await searchPages(client, {
			first: customersRequest(),
			token: isInAll ? token?.slice(IN_ALL.length) : undefined,
			// An earlier answer has had those that begin alike. In the first, the IDs below tell.
			describe: (row) =>
				token && nameOfCustomer(row)?.toLowerCase().startsWith(text.toLowerCase())
					? []
					: describeCustomer(row),
			contains: text,
			textOf: searchedTextOf,
			readsOn: true,
		});
		return {
			results: [
				...new Map([...byStart.results, ...results].map((one) => [one.value, one])).values(),
			],
			paginationToken: asText(paginationToken) && IN_ALL + asText(paginationToken),
		};
	});
}

export async function searchSubscriptions(
	this: ILoadOptionsFunctions,
	filter?: string,
	token?: string,
): Promise<INodeListSearchResult> {
	return await withClient(this, async (client) => {
		const first = subscriptionsRequest(await chosenCustomer(this, client));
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
				describe: (invoice) =>
					withAmendments(parseInvoice(invoice)).map(({ row }) => describeInvoice(row)),
				contains: filter,
			}),
	);
}

export async function searchOrders(
	this: ILoadOptionsFunctions,
	filter?: string,
	token?: string,
): Promise<INodeListSearchResult> {
	return await withClient(this, async (client) => {
		const first = ordersRequest(await chosenCustomer(this, client));
		return await searchPages(client, { first, token, describe: describeOrder, contains: filter });
	});
}

export async function searchReferrals(
	this: ILoadOptionsFunctions,
	filter?: string,
	token?: string,
): Promise<INodeListSearchResult> {
	const first = { path: REFERRALS_PATH, query: { $orderby: 'createdDateTime desc' } };
	const search = { first, token, describe: describeReferral, contains: filter };
	return await withClient(this, async (client) => await searchPages(client, search), REFERRALS);
}
