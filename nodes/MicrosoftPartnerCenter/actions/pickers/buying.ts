import type {
	ILoadOptionsFunctions,
	INodeListSearchItems,
	INodeListSearchResult,
} from 'n8n-workflow';

import { productsRequest, skusPath } from '../../domain/buying/catalogue';
import { resellerIdOf, RESELLERS } from '../../domain/reads/resellers';
import { familyOf } from '../../domain/subscriptions/subscription';
import type { ApiClient } from '../../plumbing/api/client';
import { allRows } from '../../plumbing/api/paging';
import { collect, inOrder } from '../../plumbing/common/inOrder';
import { asText, type Row } from '../../plumbing/common/json';
import { wordsOf } from '../../plumbing/common/text';
import { choice, chosenCustomer, searchPages, withClient } from './listSearch';
import { ranked } from './ranking';

/** Each product takes a call for its SKUs. */
const PRODUCTS_A_PAGE = 10;
const MOST_PRODUCTS_A_SEARCH = 50;

async function offersOf(
	client: ApiClient,
	customerId: string,
	{ id }: Row,
): Promise<INodeListSearchItems[]> {
	const productId = asText(id) ?? '';
	const skus = await collect(allRows(client, { path: skusPath(customerId, productId) }));
	return skus
		.filter(({ isTrial }) => isTrial !== true)
		.map((sku) => choice(`${productId}:${asText(sku.id)}`, asText(sku.title), []));
}

/** Partner Center has no search by name, and a SKU's title can have words that its product's lacks. */
export async function findOffers(
	client: ApiClient,
	customerId: string,
	search: string,
	start: number,
): Promise<INodeListSearchResult> {
	const words = wordsOf(search.replaceAll(':', ' '));
	const licenses = (await collect(allRows(client, productsRequest(customerId)))).filter(
		({ id, productType }) => familyOf({ offerId: `${asText(id)}:`, productType }) === 'license',
	);
	const products = ranked(licenses, words, ({ id, title }) => `${asText(title)} ${asText(id)}`);
	let results: INodeListSearchItems[] = [];
	let end = start;
	// The editor asks for more only when it has rows.
	while (results.length === 0 && end < Math.min(products.length, start + MOST_PRODUCTS_A_SEARCH)) {
		const page = products.slice(end, (end += PRODUCTS_A_PAGE));
		const ofProducts = inOrder(page, PRODUCTS_A_PAGE, async ({ entry, isMatch }) =>
			(await offersOf(client, customerId, entry)).map((offer) => ({
				offer,
				isProductMatch: isMatch,
			})),
		);
		const offers = (await collect(ofProducts)).flat();
		results = ranked(offers, words, ({ offer }) => `${offer.name} ${offer.value}`)
			.filter(({ entry, isMatch }) => isMatch || entry.isProductMatch)
			.map(({ entry }) => entry.offer);
	}
	return { results, paginationToken: end < products.length ? String(end) : undefined };
}

export async function searchOffers(
	this: ILoadOptionsFunctions,
	filter = '',
	token = '0',
): Promise<INodeListSearchResult> {
	return await withClient(
		this,
		async (client) =>
			await findOffers(client, await chosenCustomer(this, client), filter, Number(token)),
	);
}

export async function searchResellers(
	this: ILoadOptionsFunctions,
	filter?: string,
	token?: string,
): Promise<INodeListSearchResult> {
	function describe(reseller: Row): INodeListSearchItems[] {
		const id = resellerIdOf(reseller);
		return id ? [choice(id, asText(reseller.name), [id, reseller.state])] : [];
	}
	return await withClient(
		this,
		async (client) =>
			await searchPages(client, { first: RESELLERS, token, describe, contains: filter }),
	);
}
