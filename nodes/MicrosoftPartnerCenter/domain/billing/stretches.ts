const STRETCH = 1024 * 1024;
/** Larger texts leave the processor's cache before their lines are read. */
const PIECE = 64 * 1024;
/** With fewer, too little is unzipped at once, and waiting for a stretch costs more than it saves. */
const FEWEST_FILES = 4;

type Chunks = AsyncIterable<Uint8Array>;

function* piecesOf(bytes: Uint8Array): Generator<Uint8Array> {
	for (let start = 0; start < bytes.length; start += PIECE)
		yield bytes.subarray(start, start + PIECE);
}

async function* gather(chunks: Chunks): Chunks {
	const stretch = new Uint8Array(STRETCH);
	let size = 0;
	for await (let chunk of chunks) {
		while (size + chunk.length > STRETCH) {
			stretch.set(chunk.subarray(0, STRETCH - size), size);
			[chunk, size] = [chunk.subarray(STRETCH - size), 0];
			yield* piecesOf(stretch);
		}
		stretch.set(chunk, size);
		size += chunk.length;
	}
	yield* piecesOf(stretch.subarray(0, size));
}

/**
 * The same bytes, for one of several files that are read side by side. The unzipper's thread falls asleep
 * after each 16 kB, and is slow to wake. So the files keep it busy for a megabyte each, and their lines are
 * read afterwards. A chunk is valid only until the next is asked for.
 */
export function inStretches(chunks: Chunks, filesAtOnce: number): Chunks {
	return filesAtOnce < FEWEST_FILES ? chunks : gather(chunks);
}
