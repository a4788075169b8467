import type { ApiClient } from '../../plumbing/api/client';
import type { ByteStream } from '../../plumbing/api/wire';
import { attempt, Problem, unwrap } from '../../plumbing/common/problem';
import { MINUTE, unlessAborted } from '../../plumbing/common/time';
import { damaged } from './limits';
import { readPrices, textOfList } from './priceFile';
import type { Price } from './priceRows';

export const LICENSES = 'updatedlicensebased';
export const VIEWS_WITHOUT_FUTURE = ['software', 'marketplace'];
const LONGEST_SILENCE = MINUTE;

export interface PriceList {
	/** Two capital letters. */
	market: string;
	view: string;
	timeline: 'current' | 'future' | 'history';
	/** For history, as YYYYMM. */
	month?: string;
}

export async function openList(
	client: ApiClient,
	{ market, view, timeline, month }: PriceList,
): Promise<ByteStream> {
	const opened = await attempt(
		async () =>
			await client.send({
				path: `/v1.0/sales/pricesheets(Market='${market}',PricesheetView='${view}')/$value`,
				query: { timeline, month },
				headers: { Accept: '*/*', 'Accept-Encoding': 'deflate' },
				isStreamed: true,
			}),
	);
	if (!opened.ok && opened.problem.facts.status === 404) {
		throw new Problem(
			`There is no ${timeline} price list '${view}' for the market ${market}. ${opened.problem.message}`,
			"Check 'Market', which is the customer's country, and 'View'.",
			opened.problem.facts,
		);
	}
	if (!opened.ok && opened.problem.facts.status === 400 && !opened.problem.facts.affectsAllCalls) {
		const { message, facts } = opened.problem;
		const cure =
			"Microsoft also answers so for a sign-in that it does not accept. Check 'Market', 'View' and 'Timeline', and that the user is an Admin agent or Sales agent.";
		throw new Problem(message, cure, facts);
	}
	const { stream } = unwrap(opened);
	if (!stream) throw damaged('it is empty');
	return stream;
}

async function* chunksOf(
	stream: ByteStream,
	{ settings: { signal } }: ApiClient,
): AsyncGenerator<Buffer> {
	const chunks = stream[Symbol.asyncIterator]();
	try {
		for (;;) {
			const waiting = unlessAborted(chunks.next(), AbortSignal.timeout(LONGEST_SILENCE));
			const next = await attempt(async () => await unlessAborted(waiting, signal));
			if (!next.ok) throw signal?.aborted ? next.problem : damaged('its download broke off');
			if (next.value.done) return;
			yield next.value.value;
		}
	} finally {
		stream.destroy();
	}
}

/**
 * Undefined when no change is coming. That is documented for a 404 of the future license list, and taken
 * for any view whose current list has been read.
 */
export async function downloadList(
	client: ApiClient,
	list: PriceList,
	{ isMarketKnown = false } = {},
): Promise<AsyncGenerator<Uint8Array> | undefined> {
	const opened = await attempt(async () => await openList(client, list));
	if (opened.ok) return textOfList(chunksOf(opened.value, client));
	const { problem } = opened;
	const mayHaveNone = list.timeline === 'future' && (isMarketKnown || list.view === LICENSES);
	if (problem.facts.status !== 404 || !mayHaveNone) throw problem;
	// A market that does not exist may give a 404 too.
	if (!isMarketKnown) (await openList(client, { ...list, timeline: 'current' })).destroy();
	return undefined;
}

/** The prices that `keep` wants. The whole list is read, so that a damaged one gives none. */
export async function collectPrices(
	client: ApiClient,
	list: PriceList,
	{
		keep,
		needed,
		isMarketKnown,
	}: { keep?: (price: Price) => boolean; needed?: string[]; isMarketKnown?: boolean },
): Promise<Price[] | undefined> {
	const text = await downloadList(client, list, { isMarketKnown });
	if (!text) return undefined;
	const kept: Price[] = [];
	for await (const prices of readPrices(text, { needed, mayBeEmpty: list.timeline === 'future' })) {
		// A piece of a string keeps the whole chunk that it came in alive, so a search copies its finds.
		for (const price of prices)
			if (!keep || keep(price)) kept.push(keep ? structuredClone(price) : price);
	}
	return kept;
}
