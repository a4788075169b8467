// What a user would write without n8n: unzip, parse every line, and keep one customer's.
const { createReadStream } = require('node:fs');
const { createInterface } = require('node:readline');
const { createGunzip } = require('node:zlib');

async function main([customerId, ...files]) {
	const kept = [];
	for (const file of files) {
		for await (const line of createInterface({
			input: createReadStream(file).pipe(createGunzip()),
			crlfDelay: Infinity,
		})) {
			const row = JSON.parse(line.trim());
			if (row.CustomerId.toLowerCase().endsWith(customerId)) kept.push(row);
		}
	}
	console.log(kept.length);
}

main(process.argv.slice(2));
