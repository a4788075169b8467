import type {
	ILoadOptionsFunctions,
	INodeListSearchItems,
	INodeListSearchResult,
} from 'n8n-workflow';

import { resolveCustomer } from '../../domain/reads/customerLookup';
import type { ApiClient, ApiRequest } from '../../plumbing/api/client';
import { PARTNER_CENTER, PRICES } from '../../plumbing/api/clouds';
import { fetchPage } from '../../plumbing/api/paging';
import { INTERACTIVE_RETRIES } from '../../plumbing/api/retries';
import { sharedReadings } from '../../plumbing/api/sharedReadings';
import { asRow, asText, parseJson, type Row } from '../../plumbing/common/json';
import { Problem, unwrap } from '../../plumbing/common/problem';
import { folded, wordsOf } from '../../plumbing/common/text';
import { SECOND } from '../../plumbing/common/time';
import { parseCustomer } from '../../plumbing/input/customer';
import { withoutLocator } from '../../plumbing/input/ids';
import { connect } from '../../plumbing/n8n/connect';
import { withOneLineErrors } from '../../plumbing/n8n/nodeErrors';

/** Pages read in one go while none matches: the editor asks for more only when it has rows. */
const MAX_PAGES_A_SEARCH = 20;
const LONGEST_SEARCH = 10 * SECOND;
/** A person is looking at a spinner. */
const LONGEST_WAIT = 18 * SECOND;

interface Search {
	first: ApiRequest;
	token?: string;
	describe(row: Row, page: Row[]): INodeListSearchItems | INodeListSearchItems[];
	/** For lists that Partner Center cannot search itself. */
	contains?: string;
	/** What `contains` is looked for in, where that is not the entry's name and value. */
	textOf?(entry: INodeListSearchItems): string;
	/** For a search that gives all its matches at once. */
	readsOn?: boolean;
}

function resume(token: string): ApiRequest {
	const { path, query, headers } = asRow(parseJson(token));
	if (/^\/v1(\.0)?\//.test(asText(path) ?? '')) return { path, query, headers } as ApiRequest;
	throw new Problem('The list lost its place', 'Close it and open it again.');
}

export async function searchPages(
	client: ApiClient,
	search: Search,
): Promise<INodeListSearchResult> {
	const words = wordsOf(search.contains ?? '');
	let request: ApiRequest | undefined = search.token ? resume(search.token) : search.first;
	const results: INodeListSearchItems[] = [];
	const { clock } = client.settings;
	const stopAt = clock.now() + LONGEST_SEARCH;
	for (
		let pages = 0;
		request &&
		(results.length === 0 || search.readsOn) &&
		pages < MAX_PAGES_A_SEARCH &&
		clock.now() < stopAt;
		pages++
	) {
		const page = await fetchPage(client, request);
		const matches = page.rows
			.flatMap((row) => search.describe(row, page.rows))
			.filter((entry) => {
				const text = folded(search.textOf?.(entry) ?? `${entry.name} ${entry.value}`);
				return words.every((word) => text.includes(word));
			});
		results.push(...matches);
		request = page.next;
	}
	return { results, paginationToken: request && JSON.stringify(request) };
}

/** A failure is shown as one, and so is a search that gave up. An empty list would read as "you have none". */
export async function withClient<Found extends INodeListSearchResult | unknown[]>(
	context: ILoadOptionsFunctions,
	search: (client: ApiClient) => Promise<Found>,
	service = PARTNER_CENTER,
): Promise<Found> {
	// A price list may take longer to arrive, as long as it keeps coming.
	const isDownload = service === PRICES;
	const retries = {
		...INTERACTIVE_RETRIES,
		...(isDownload && { timeout: LONGEST_WAIT, retries: 0 }),
	};
	return await withOneLineErrors(context.getNode(), async () => {
		const client = await connect(context, service, retries);
		const found = await search(
			isDownload ? client : client.until(client.settings.clock.deadline(LONGEST_WAIT)),
		);
		if ('results' in found && found.results.length === 0 && found.paginationToken)
			throw new Problem(
				'The list is too long to search to its end, and the part just searched has no match',
				"Type how the name begins, or choose 'By ID'.",
			);
		return found;
	});
}

export function choice(
	value: string,
	title: string | undefined,
	notes: unknown[],
): INodeListSearchItems {
	const detail = notes.filter(asText).join(', ');
	return { name: `${title ?? value}${detail && ` (${detail})`}`, value };
}

export async function chosenCustomer(
	context: ILoadOptionsFunctions,
	client: ApiClient,
): Promise<string> {
	const customer = withoutLocator(context.getNodeParameter('customerId', ''));
	if (!customer) throw new Problem('No customer is chosen', 'Choose the customer first.');
	return await resolveCustomer(sharedReadings(client), unwrap(parseCustomer(customer)));
}
