import type { Problem } from './problem';
import { unzipOnDemand } from './unzip';

const SIGNATURES = {
	file: 0x04034b50,
	entry: 0x02014b50,
	end: 0x06054b50,
	end64: 0x06064b50,
	locator: 0x07064b50,
};
const LENGTHS = { file: 30, entry: 46, end: 22, end64: 56, locator: 20 };
/** In Zip64, a number with this value is found in a longer field elsewhere. */
const ELSEWHERE = 0xffffffff;
const ZIP64_FIELD = 1;
const [STORED, DEFLATED] = [0, 8];
const GZIP_HEADER = Buffer.from([0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0xff]);
/** Small enough that one piece cannot unpack to much, and fits one stored block of deflate. */
const PIECE = 16 * 1024;

type Damaged = (why: string) => Problem;

export interface ZipEntry {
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

function recordAt(
	zip: Buffer,
	offset: number,
	kind: keyof typeof SIGNATURES,
	damaged: Damaged,
): Buffer {
	const record = zip.subarray(offset);
	if (offset >= 0 && record.length >= LENGTHS[kind] && record.readUInt32LE() === SIGNATURES[kind])
		return record;
	throw damaged("the zip's directory is missing");
}

function directoryOf(zip: Buffer, damaged: Damaged): { start: number; count: number } {
	const endAt = zip.lastIndexOf('PK\x05\x06', undefined, 'latin1');
	const end = recordAt(zip, endAt, 'end', damaged);
	const [start, count] = [end.readUInt32LE(16), end.readUInt16LE(10)];
	if (start !== ELSEWHERE && count !== 0xffff) return { start, count };
	const locator = recordAt(zip, endAt - LENGTHS.locator, 'locator', damaged);
	const end64 = recordAt(zip, Number(locator.readBigUInt64LE(8)), 'end64', damaged);
	return {
		start: Number(end64.readBigUInt64LE(48)),
		count: Math.min(0xffff, Number(end64.readBigUInt64LE(32))),
	};
}

function zip64FieldIn(extra: Buffer): Buffer {
	if (extra.length < 4) return Buffer.alloc(0);
	const end = 4 + extra.readUInt16LE(2);
	return extra.readUInt16LE() === ZIP64_FIELD
		? extra.subarray(4, end)
		: zip64FieldIn(extra.subarray(end));
}

/** The size, the zipped size and the file's offset. The Zip64 field has, in this order, only those that need it. */
function numbersOf(entry: Buffer, extra: Buffer): number[] {
	let long = zip64FieldIn(extra);
	return [24, 20, 42].map((at) => {
		if (entry.readUInt32LE(at) !== ELSEWHERE || long.length < 8) return entry.readUInt32LE(at);
		const number = Number(long.readBigUInt64LE());
		long = long.subarray(8);
		return number;
	});
}

/** A file's own header may lack its sizes, so they are taken from the directory at the end. */
function entriesOf(zip: Buffer, damaged: Damaged): ZipEntry[] {
	const directory = directoryOf(zip, damaged);
	let offset = directory.start;
	return Array.from({ length: directory.count }, () => {
		const entry = recordAt(zip, offset, 'entry', damaged);
		const [nameLength, extraLength, commentLength] = [28, 30, 32].map((at) =>
			entry.readUInt16LE(at),
		);
		const nameEnd = LENGTHS.entry + nameLength;
		offset += nameEnd + extraLength + commentLength;
		const [size, zippedSize, fileOffset] = numbersOf(
			entry,
			entry.subarray(nameEnd, nameEnd + extraLength),
		);
		const file = recordAt(zip, fileOffset, 'file', damaged);
		return {
			name: entry.toString('utf8', LENGTHS.entry, nameEnd),
			method: entry.readUInt16LE(10),
			crc: entry.readUInt32LE(16),
			zippedSize,
			size,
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
function* asGzip(
	zip: Buffer,
	{ method, crc, zippedSize, size, start }: ZipEntry,
): Generator<Buffer> {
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

/** Without folders, and without what macOS adds. */
export function filesIn(zip: Buffer, damaged: Damaged): ZipEntry[] {
	return entriesOf(zip, damaged).filter(({ name }) => !/\/$|^__MACOSX\/|\.DS_Store$/.test(name));
}

/** A chunk is freed when the next is asked for. */
export async function* unzip(
	zip: Buffer,
	entry: ZipEntry,
	damaged: Damaged,
): AsyncGenerator<Uint8Array> {
	if (![STORED, DEFLATED].includes(entry.method)) throw damaged('the zip is of an unknown kind');
	let size = 0;
	for await (const chunk of unzipOnDemand(GZIP_HEADER, asGzip(zip, entry), damaged)) {
		size += chunk.length;
		if (size > entry.size) throw damaged('it unzips to more than the zip says');
		yield chunk;
	}
}
