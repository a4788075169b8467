const { source } = require('../helpers');

const { JsonLine } = source('domain/billing/sources/jsonLines');

/** One batch of lines, each given as its text or as an object. */
const batchesOf = (lines) => [
	lines.map((line, index) =>
		Object.assign(new JsonLine(typeof line === 'string' ? line : JSON.stringify(line)), {
			number: index + 1,
		}),
	),
];

const damaged = (why) =>
	`A file of the export is cut off or damaged: ${why} | No lines are returned, because totals would be wrong. Run the node again.`;

const noColumn = (name, need) =>
	`The export has no column '${name}', which ${need} needs | Get Billed and Get Unbilled show which columns there are, with 'Output' set to Items. There, 'Columns' must be Full.`;

module.exports = { batchesOf, damaged, noColumn };
