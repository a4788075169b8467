const HEADER_LENGTH = 10;
/** What each byte of a gzip header can be: the magic, the method, the flags, a time, the level and the system. */
const HEADER: Array<[offset: number, fits: (byte: number) => boolean]> = [
	[1, (byte) => byte === 0x8b],
	[2, (byte) => byte === 8],
	[3, (byte) => byte < 0x20],
	[8, (byte) => [0, 2, 4].includes(byte)],
	[9, (byte) => byte < 20 || byte === 0xff],
];

/** What follows looks like another member. It is one if the member so far unzips to this size. */
export interface Seam {
	size: number;
}

function mayBeHeader(bytes: Buffer, at: number): boolean {
	return HEADER.every(([offset, fits]) => at + offset >= bytes.length || fits(bytes[at + offset]));
}

/** The same bytes, with a seam before each header but the first. A member ends with its size, in four bytes. */
export async function* withSeams(
	first: Uint8Array,
	rest: AsyncIterator<Uint8Array> | Iterator<Uint8Array>,
): AsyncGenerator<Uint8Array | Seam, undefined> {
	let lastFour: number | undefined;
	function* give(piece: Buffer): Generator<Uint8Array> {
		if (piece.length === 0) return;
		for (const byte of piece.subarray(-4))
			lastFour = (((lastFour ?? 0) >>> 8) | (byte << 24)) >>> 0;
		yield piece;
	}

	let held: Buffer = Buffer.alloc(0);
	for (
		let chunk: Uint8Array | undefined = first;
		chunk;
		chunk = (await rest.next()).value as Uint8Array | undefined
	) {
		// A copy, since a chunk out of a zip is released while this unzipper still reads it.
		const bytes = Buffer.concat([held, chunk]);
		let [start, end] = [0, bytes.length];
		for (
			let at = bytes.indexOf(0x1f, lastFour === undefined ? 1 : 0);
			at >= 0;
			at = bytes.indexOf(0x1f, at + 1)
		) {
			if (!mayBeHeader(bytes, at)) continue;
			// The next chunk decides about a header that this one cuts off.
			if (at + HEADER_LENGTH > bytes.length) {
				end = at;
				break;
			}
			yield* give(bytes.subarray(start, at));
			yield { size: lastFour ?? 0 };
			start = at;
		}
		yield* give(bytes.subarray(start, end));
		held = bytes.subarray(end);
	}
	yield* give(held);
	return undefined;
}
