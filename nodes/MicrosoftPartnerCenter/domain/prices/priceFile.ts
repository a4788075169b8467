import { readCsv } from './csv';
import { damaged, MAX_LIST_BYTES, MAX_ZIP_BYTES, tooLarge } from './limits';
import { PriceReader, type Price } from './priceRows';
import { isZip, unzip } from '../../plumbing/common/zip';

type Chunks = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

/** The list's text, whether it came zipped or plain. Only a zip is held whole, as its directory is last. */
export async function* textOfList(chunks: Chunks): AsyncGenerator<Uint8Array> {
	let held: Uint8Array[] = [];
	let size = 0;
	let isZipped: boolean | undefined;
	for await (const chunk of chunks) {
		held.push(chunk);
		size += chunk.length;
		if (size >= 4) isZipped ??= isZip(Buffer.concat(held, 4));
		if (isZipped && size > MAX_ZIP_BYTES) throw tooLarge(MAX_ZIP_BYTES, 'zipped');
		if (size > MAX_LIST_BYTES) throw tooLarge(MAX_LIST_BYTES, 'unzipped');
		if (isZipped !== false) continue;
		yield* held;
		held = [];
	}
	if (isZipped === undefined) throw damaged('it is empty');
	if (!isZipped) return;
	yield* unzip(Buffer.concat(held));
}

/** Yields the prices in batches. They are sure only once the last has come without an error. */
export async function* readPrices(
	text: AsyncIterable<Uint8Array>,
	{ needed, mayBeEmpty }: { needed?: string[]; mayBeEmpty?: boolean } = {},
): AsyncGenerator<Price[]> {
	let reader: PriceReader | undefined;
	let count = 0;
	for await (const rows of readCsv(text)) {
		const header = reader ? undefined : rows.shift();
		if (header) reader = new PriceReader(header, needed);
		count += rows.length;
		yield rows.flatMap((row) => reader?.read(row) ?? []);
	}
	if (!reader || (count === 0 && !mayBeEmpty)) throw damaged('it has no prices');
}
