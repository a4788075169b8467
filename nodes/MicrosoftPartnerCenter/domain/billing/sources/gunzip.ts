import { unzipOnDemand } from '../../../plumbing/common/unzip';
import { cutOff } from './cutOff';

export function isGzip(firstChunk: Uint8Array): boolean {
	return firstChunk[0] === 0x1f;
}

/** Text passes through: when storage labels a file as gzip-encoded, the HTTP client has unzipped it. */
export async function* gunzip(
	chunks: AsyncGenerator<Uint8Array>,
	damaged = cutOff,
): AsyncGenerator<Uint8Array> {
	try {
		const first = await chunks.next();
		if (first.done) throw damaged('it is empty');
		if (isGzip(first.value)) {
			yield* unzipOnDemand(first.value, chunks, damaged);
		} else {
			yield first.value;
			yield* chunks;
		}
	} finally {
		await chunks.return(undefined);
	}
}
