// The reconciliation file of Partner Center's portal. No real one has been seen: it follows Microsoft's description.
const { untidyLine } = require('./untidy/lines');

const HEADINGS = {
	MpnId: 'MPNID',
	Tier2MpnId: 'ResellerMpnId',
	ReferenceId: 'ReferenceID',
	PromotionId: 'PromotionID',
};
const AMOUNTS = /(Price|total|Quantity|Rate)$/i;

/** How a cell is written. Each is Microsoft's own unless it is given. */
const PORTAL = {
	separator: ',',
	heading: (name) => HEADINGS[name] ?? name,
	date: (year, month, day) => `${Number(month)}/${Number(day)}/${year}`,
	amount: String,
};

function cellOf(name, value, { date, amount }) {
	if (value === null || value === undefined || value === '') return '';
	if (name.endsWith('Date')) return date(...value.slice(0, 10).split('-'));
	if (AMOUNTS.test(name)) return amount(Number(value));
	return typeof value === 'object' ? JSON.stringify(value) : value;
}

/** The lines as the rows of a sheet, under their headings. */
function sheetOf(lines, form) {
	const style = { ...PORTAL, ...form };
	const names = [...new Set(lines.flatMap(Object.keys))];
	return [
		names.map(style.heading),
		...lines.map((line) => names.map((name) => cellOf(name, line[name], style))),
	];
}

function csvOf(rows, separator = PORTAL.separator) {
	const quoted = (text) =>
		text.includes(separator) || /["\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
	return rows
		.map((row) => `${row.map((cell) => quoted(String(cell))).join(separator)}\r\n`)
		.join('');
}

const portalFile = (lines, form) => csvOf(sheetOf(lines, form), form?.separator);

/** The lines that the untidy tenant's export has for an invoice. */
function linesOfInvoice({ customers, exports }, id) {
	const own = exports.get(id);
	return own.charges.map((_, index) => untidyLine(customers, index, { ...own, id }));
}

module.exports = { csvOf, linesOfInvoice, portalFile, sheetOf };
