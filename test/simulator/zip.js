const { deflateRawSync, gzipSync } = require('node:zlib');

/** Little-endian fields, each as [bytes, value]. */
function record(...fields) {
	return Buffer.concat(
		fields.map(([size, value]) => {
			const bytes = Buffer.alloc(size);
			bytes.writeUIntLE(value, 0, size);
			return bytes;
		}),
	);
}

/** A zip of one file. `isStreamed` puts its sizes after it, as a writer that cannot seek does. */
function zipOf(
	content,
	{ isStored = false, isStreamed = false, statedSize = content.length } = {},
) {
	const name = Buffer.from('sheets.csv');
	const data = isStored ? content : deflateRawSync(content, { level: 1 });
	const crc = gzipSync(content, { level: 0 }).subarray(-8).readUInt32LE();
	const kind = record([2, 20], [2, isStreamed ? 8 : 0], [2, isStored ? 0 : 8], [4, 0]);
	const sizes = record([4, crc], [4, data.length], [4, statedSize]);
	const lengths = record([2, name.length], [2, 0]);
	const file = Buffer.concat([
		record([4, 0x04034b50]),
		kind,
		isStreamed ? Buffer.alloc(12) : sizes,
		lengths,
		name,
		data,
		...(isStreamed ? [record([4, 0x08074b50]), sizes] : []),
	]);
	const entry = Buffer.concat([
		record([4, 0x02014b50], [2, 20]),
		kind,
		sizes,
		lengths,
		Buffer.alloc(14),
		name,
	]);
	const end = record(
		[4, 0x06054b50],
		[4, 0],
		[2, 1],
		[2, 1],
		[4, entry.length],
		[4, file.length],
		[2, 0],
	);
	return Buffer.concat([file, entry, end]);
}

module.exports = { zipOf };
