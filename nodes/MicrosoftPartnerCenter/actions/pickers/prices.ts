import type {
	ILoadOptionsFunctions,
	INodeListSearchResult,
	INodeListSearchItems,
} from 'n8n-workflow';
import { LICENSES, collectPrices } from '../../domain/prices/priceList';
import { PRICES } from '../../plumbing/api/clouds';
import { asText } from '../../plumbing/common/json';
import { Problem } from '../../plumbing/common/problem';
import { wordsOf } from '../../plumbing/common/text';
import { parseMarket } from '../../plumbing/input/codes';
import { withClient, choice } from './listSearch';
import { ranked } from './ranking';
import { offerIdOf } from '../../plumbing/input/offers';

const MOST_SHOWN = 200;

/** The catalogue needs a customer and another credential, so the products come from the price list itself. */
export async function searchPricedProducts(
	this: ILoadOptionsFunctions,
	filter = '',
): Promise<INodeListSearchResult> {
	const text = (name: string): string => asText(this.getNodeParameter(name, '')) ?? '';
	return await withClient(
		this,
		async (client) => {
			if (!text('market')) throw new Problem('No market is chosen', "Fill in 'Market' first.");
			const view = text('options.view') || LICENSES;
			const products = new Map<string, INodeListSearchItems>();
			await collectPrices(
				client,
				{ market: parseMarket(text('market')), view, timeline: 'current' },
				{
					keep({ productId, skuId, skuTitle }) {
						const id = offerIdOf({ productId, skuId });
						products.set(id, choice(id, skuTitle ?? undefined, [id]));
						return false;
					},
				},
			);
			const found = ranked([...products.values()], wordsOf(filter), ({ name }) => name);
			return {
				results: found
					.filter(({ isMatch }) => isMatch)
					.slice(0, MOST_SHOWN)
					.map(({ entry }) => entry),
			};
		},
		PRICES,
	);
}
