const os = require('node:os');
const { pack } = require('../support/tarball');
const { stopShared } = require('./harness');

const PARTS = [
	'sweep',
	'scale',
	'lines',
	'files',
	'prices',
	'intake',
	'burst',
	'restart',
	'verification',
	'flood',
];

async function main() {
	const chosen = process.argv.length > 2 ? process.argv.slice(2) : PARTS;
	const unknown = chosen.find((name) => !PARTS.includes(name));
	if (unknown)
		throw new Error(`There is no benchmark "${unknown}". Choose from: ${PARTS.join(', ')}.`);
	console.log(
		`${os.availableParallelism()} cores of ${os.cpus()[0].model}, ${Math.round(os.totalmem() / 2 ** 30)} GB`,
	);
	pack();
	for (const name of chosen) {
		await require(`./${name}`)();
		console.log(`\nThe part '${name}' ended after ${(process.uptime() / 60).toFixed(1)} minutes.`);
	}
	await stopShared();
}

main().catch((error) => {
	console.error(error);
	process.exit(1);
});
