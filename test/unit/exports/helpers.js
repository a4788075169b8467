const { source } = require('../helpers');

const { InvoiceLine } = source('domain/billing/lines');

/** One batch of lines, each given as its text or as an object. */
const batchesOf = (lines) => [
	lines.map((line) => new InvoiceLine(typeof line === 'string' ? line : JSON.stringify(line))),
];

const damaged = (why) =>
	`A file of the export is cut off or damaged: ${why} | No lines are returned, because totals would be wrong. Run the node again.`;

const noColumn = (name, need) =>
	`The export has no column '${name}', which ${need} needs | Set the option 'Columns' to Full. If it is Full already, set 'Output' to Items to see which columns there are.`;

module.exports = { batchesOf, damaged, noColumn };
