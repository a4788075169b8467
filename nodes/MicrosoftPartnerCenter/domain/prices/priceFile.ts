import { readCsv } from '../../plumbing/common/csv';
import { damaged, MAX_LIST_BYTES, MAX_ZIP_BYTES, tooLarge } from './limits';
import { PriceReader, type Price } from './priceRows';
import { filesIn, isZip, unzip } from '../../plumbing/common/zip';

type Chunks = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

export function listIn(zip: Buffer): AsyncGenerator<Uint8Array> {
	const files = filesIn(zip, damaged);
	const lists = files.length > 1 ? files.filter(({ name }) => /\.csv$/i.test(name)) : files;
	if (lists.length !== 1) throw damaged(`the zip holds ${lists.length} lists, and not one`);
	if (lists[0].size > MAX_LIST_BYTES) throw tooLarge(MAX_LIST_BYTES, 'unzipped');
	return unzip(zip, lists[0], damaged);
}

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
	yield* listIn(Buffer.concat(held));
}

/** Yields the prices in batches. They are sure only once the last has come without an error. */
export async function* readPrices(
	text: AsyncIterable<Uint8Array>,
	{ needed, mayBeEmpty }: { needed?: string[]; mayBeEmpty?: boolean } = {},
): AsyncGenerator<Price[]> {
	let reader: PriceReader | undefined;
	let count = 0;
	for await (const rows of readCsv(text, { damaged })) {
		const header = reader ? undefined : rows.shift();
		if (header) reader = new PriceReader(header, needed);
		count += rows.length;
		yield rows.flatMap((row) => reader?.read(row) ?? []);
	}
	if (!reader || (count === 0 && !mayBeEmpty)) throw damaged('it has no prices');
}
