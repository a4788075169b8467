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

/** A file and its entry in the directory. `isStreamed` puts its sizes after it, as a writer that cannot seek does. */
function memberOf(
	offset,
	content,
	{
		fileName = 'sheets.csv',
		comment = '',
		extra = '',
		isStored = false,
		isStreamed = false,
		statedSize = content.length,
	} = {},
) {
	const name = Buffer.from(fileName);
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
		record([2, name.length], [2, extra.length], [2, comment.length], [4, 0], [4, 0], [4, offset]),
		name,
		Buffer.from(extra + comment),
	]);
	return { file, entry };
}

/** Each member is its content and its options. */
function zipOfSeveral(members) {
	let [files, entries] = [Buffer.alloc(0), Buffer.alloc(0)];
	for (const member of members) {
		const { file, entry } = memberOf(files.length, ...member);
		[files, entries] = [Buffer.concat([files, file]), Buffer.concat([entries, entry])];
	}
	const count = [2, members.length];
	const end = record(
		[4, 0x06054b50],
		[4, 0],
		count,
		count,
		[4, entries.length],
		[4, files.length],
		[2, 0],
	);
	return Buffer.concat([files, entries, end]);
}

const zipOf = (content, options) => zipOfSeveral([[content, options]]);

module.exports = { zipOf, zipOfSeveral };
