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

function describeCustomer(customer: Row): INodeListSearchItems {
	return choice(guidOf(customer.id), nameOfCustomer(customer), [
		asRow(customer.companyProfile).domain,
	]);
}

function describeSubscription(row: Row): INodeListSearchItems {
	const { id, friendlyName, offerName, status, quantity } = row;
	const { termMonths, termEndsAt } = parseSubscription(row);
	const term = termMonths && `a term of ${counted(termMonths, 'month')}`;
	const licenses = Number(quantity) > 1 && `quantity ${Number(quantity)}`;
	return choice(guidOf(id), asText(friendlyName) ?? asText(offerName), [
		status,
		licenses,
		term,
		termEndsAt && `until ${termEndsAt.toISODate()}`,
	]);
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
		const first = customersRequest(Infinity, text ? search : undefined);
		const byStart = await searchPages(client, { first, token, describe: describeCustomer });
		if (!text || token || isDomain || byStart.paginationToken) return byStart;
		// Partner Center matches only a name's start, and minds its accents.
		const { results } = await searchPages(client, {
			first: customersRequest(),
			describe: describeCustomer,
			contains: text,
			readsOn: true,
		});
		return {
			results: [
				...new Map([...byStart.results, ...results].map((one) => [one.value, one])).values(),
			],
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
