const fs = require('node:fs');
const path = require('node:path');
const { ROOT } = require('./install');

const MONTH_END = fs.readFileSync(path.join(ROOT, 'docs/month-end.md'), 'utf8');

/** The text that the manual has its reader copy. */
const QUICKBOOKS_NODE = /```json([^]*?)```/.exec(MONTH_END)[1];

module.exports = { MONTH_END, QUICKBOOKS_NODE };
