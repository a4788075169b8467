import type {
	ILoadOptionsFunctions,
	INodeListSearchItems,
	INodeListSearchResult,
} from 'n8n-workflow';

import type { ApiClient } from '../api/client';
import { allRows } from '../api/paging';
import { productsRequest, skusPath } from '../buying/catalogue';
import { collect, inOrder } from '../common/inOrder';
import { asText, type Row } from '../common/json';
import { resellerIdOf, RESELLERS } from '../resources/resellers';
import { isNewCommerceLicence } from '../subscriptions/termEnd';
import { choice, chosenCustomer, searchPages, withClient } from './listSearch';

/** Each product takes a call for its SKUs. */
const PRODUCTS_A_PAGE = 10;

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

/** Partner Center has no search by name, so the products' titles are compared here. */
export async function searchOffers(
	this: ILoadOptionsFunctions,
	filter = '',
	token = '0',
): Promise<INodeListSearchResult> {
	return await withClient(this, async (client) => {
		const customerId = await chosenCustomer(this, client);
		const words = filter
			.toLowerCase()
			.split(/[\s:]+/)
			.filter(Boolean);
		const hits = ({ id, title }: Row): number =>
			words.filter((word) => `${asText(title)} ${asText(id)}`.toLowerCase().includes(word)).length;
		const licences = (await collect(allRows(client, productsRequest(customerId)))).filter(
			({ id, productType }) => isNewCommerceLicence({ offerId: `${asText(id)}:`, productType }),
		);
		// A SKU's title can have words that its product's lacks, so the best matches count.
		const most = Math.max(Math.min(1, words.length), ...licences.map(hits));
		const products = licences
			.filter((product) => hits(product) === most)
			.sort((one, other) => (asText(one.title) ?? '').localeCompare(asText(other.title) ?? ''));
		const end = Number(token) + PRODUCTS_A_PAGE;
		const page = products.slice(Number(token), end);
		const offers = await collect(
			inOrder(
				page,
				PRODUCTS_A_PAGE,
				async (product) => await offersOf(client, customerId, product),
			),
		);
		return {
			results: offers.flat(),
			paginationToken: end < products.length ? String(end) : undefined,
		};
	});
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
