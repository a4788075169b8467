import { readPrices } from '../../domain/prices/priceFile';
import { downloadList, type PriceList } from '../../domain/prices/priceList';
import type { ApiClient } from '../../plumbing/api/client';
import { binaryFieldOption, optionsField } from '../fields';
import type { Operation } from '../operation';
import { listChoiceFields, NO_CHANGE_COMING, readList } from './fields';

/** The rows are read too, so that a damaged list does not pass as a file. */
async function fetchChecked(
	client: ApiClient,
	list: PriceList,
): Promise<{ bytes: Buffer; rowCount: number } | undefined> {
	const text = await downloadList(client, list);
	if (!text) return undefined;
	const chunks: Uint8Array[] = [];
	async function* keeping(source: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
		for await (const chunk of source) {
			chunks.push(Buffer.from(chunk));
			yield chunk;
		}
	}
	let rowCount = 0;
	for await (const prices of readPrices(keeping(text), { mayBeEmpty: list.timeline === 'future' }))
		rowCount += prices.length;
	return { bytes: Buffer.concat(chunks), rowCount };
}

export const download: Operation = {
	effect: 'reads',
	fields: [...listChoiceFields, optionsField([binaryFieldOption])],
	oneAtATime: true,
	async *run(call) {
		const list = readList(call);
		const file = await call.shared(
			JSON.stringify(list),
			async (client) => await fetchChecked(client, list),
		);
		if (!file) return call.notice(NO_CHANGE_COMING);
		const { market, view, timeline, month } = list;
		yield await call.file(
			{ market, view, timeline, rowCount: file.rowCount },
			{
				bytes: file.bytes,
				fileName: `prices-${market}-${view}-${month ?? timeline}.csv`,
				mimeType: 'text/csv',
			},
		);
	},
};
