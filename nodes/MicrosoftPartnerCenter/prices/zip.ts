import { unzipOnDemand } from '../common/unzip';
import { damaged, MAX_LIST_BYTES, tooLarge } from './limits';

const SIGNATURES = { file: 0x04034b50, entry: 0x02014b50, end: 0x06054b50 };
const LENGTHS = { file: 30, entry: 46, end: 22 };
const [STORED, DEFLATED] = [0, 8];
const GZIP_HEADER = Buffer.from([0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0xff]);
/** Small enough that one piece cannot unpack to much, and fits one stored block of deflate. */
const PIECE = 16 * 1024;

interface Entry {
	name: string;
	method: number;
	crc: number;
	zippedSize: number;
	size: number;
	start: number;
}

export function isZip(start: Buffer): boolean {
	return start.toString('latin1', 0, 4) === 'PK\x03\x04';
}

function recordAt(zip: Buffer, offset: number, kind: keyof typeof SIGNATURES): Buffer {
	const record = zip.subarray(offset);
	if (offset >= 0 && record.length >= LENGTHS[kind] && record.readUInt32LE() === SIGNATURES[kind])
		return record;
	throw damaged("the zip's directory is missing");
}

/** A file's own header may lack its sizes, so they are taken from the directory at the end. */
function entriesOf(zip: Buffer): Entry[] {
	const end = recordAt(zip, zip.lastIndexOf('PK\x05\x06', undefined, 'latin1'), 'end');
	let offset = end.readUInt32LE(16);
	return Array.from({ length: end.readUInt16LE(10) }, () => {
		const entry = recordAt(zip, offset, 'entry');
		const [nameLength, extraLength, commentLength] = [28, 30, 32].map((at) =>
			entry.readUInt16LE(at),
		);
		offset += LENGTHS.entry + nameLength + extraLength + commentLength;
		const fileOffset = entry.readUInt32LE(42);
		const file = recordAt(zip, fileOffset, 'file');
		return {
			name: entry.toString('utf8', LENGTHS.entry, LENGTHS.entry + nameLength),
			method: entry.readUInt16LE(10),
			crc: entry.readUInt32LE(16),
			zippedSize: entry.readUInt32LE(20),
			size: entry.readUInt32LE(24),
			start: fileOffset + LENGTHS.file + file.readUInt16LE(26) + file.readUInt16LE(28),
		};
	});
}

function storedBlockHeader(length: number, isLast: boolean): Buffer {
	const header = Buffer.from([Number(isLast), 0, 0, 0, 0]);
	header.writeUInt16LE(length, 1);
	header.writeUInt16LE(length ^ 0xffff, 3);
	return header;
}

/** Dressed as gzip, the entry has its checksum and its length verified by the unzipper. */
function* asGzip(zip: Buffer, { method, crc, zippedSize, size, start }: Entry): Generator<Buffer> {
	const data = zip.subarray(start, start + zippedSize);
	for (let offset = 0; offset < data.length; offset += PIECE) {
		const piece = data.subarray(offset, offset + PIECE);
		if (method === STORED) yield storedBlockHeader(piece.length, false);
		yield piece;
	}
	if (method === STORED) yield storedBlockHeader(0, true);
	const trailer = Buffer.alloc(8);
	trailer.writeUInt32LE(crc);
	trailer.writeUInt32LE(size, 4);
	yield trailer;
}

/** The content of a zip's one file. */
export async function* unzip(zip: Buffer): AsyncGenerator<Uint8Array> {
	const files = entriesOf(zip).filter(({ name }) => !name.endsWith('/'));
	const lists = files.length > 1 ? files.filter(({ name }) => /\.csv$/i.test(name)) : files;
	if (lists.length !== 1) throw damaged(`the zip holds ${lists.length} lists, and not one`);
	const [entry] = lists;
	if (entry.size > MAX_LIST_BYTES) throw tooLarge(MAX_LIST_BYTES, 'unzipped');
	if (![STORED, DEFLATED].includes(entry.method)) throw damaged('the zip is of an unknown kind');
	let size = 0;
	for await (const chunk of unzipOnDemand(GZIP_HEADER, asGzip(zip, entry), damaged)) {
		size += chunk.length;
		if (size > entry.size) throw damaged('it unzips to more than the zip says');
		yield chunk;
	}
}
