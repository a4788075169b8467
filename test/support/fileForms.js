const { gzipSync } = require('node:zlib');
const { csvOf, portalFile, sheetOf } = require('../simulator/portalFile');
const { zipOf, zipOfSeveral } = require('../simulator/zip');

const excelDay = (year, month, day) => Date.UTC(year, month - 1, day) / 86_400_000 + 25_569;
const grouped = (locale) => (amount) =>
	amount.toLocaleString(locale, { maximumFractionDigits: 15 });
const withoutZeros = (lines) =>
	lines.map((line) => ({ ...line, SkuId: line.SkuId.replace(/^0+(?=\d+$)/, '') }));

/** The same lines as people save them. Each gives the contents of one or more files. */
const FILE_FORMS = {
	"the portal's": (lines) => [portalFile(lines)],
	zipped: (lines) => [zipOf(Buffer.from(portalFile(lines)))],
	gzipped: (lines) => [gzipSync(portalFile(lines))],
	'two files': (lines) => [portalFile(lines.slice(0, 1)), portalFile(lines.slice(1))],
	'two files in a zip from a Mac': (lines) => [
		zipOfSeveral([
			[Buffer.from(portalFile(lines.slice(0, 7))), { fileName: 'a.csv' }],
			[Buffer.from('\0\x05'), { fileName: '__MACOSX/._a.csv' }],
			[Buffer.from('%PDF'), { fileName: 'invoice.pdf' }],
			[Buffer.from(portalFile(lines.slice(7))), { fileName: 'b.CSV' }],
		]),
	],
	'JSON Lines': (lines) => [`\ufeff${lines.map((line) => JSON.stringify(line)).join('\r\n')}`],
	'saved in Germany': (lines) => [
		`\ufeff${portalFile(withoutZeros(lines), {
			separator: ';',
			date: (year, month, day) => `${day}.${month}.${year} 00:00`,
			amount: grouped('de-DE'),
		})}`,
	],
	'saved in Britain, with tabs': (lines) => [
		portalFile(lines, {
			separator: '\t',
			date: (year, month, day) => `${day}/${month}/${year.slice(2)}`,
			amount: grouped('en-GB'),
		}),
	],
	'formatted by an accountant': (lines) => [
		portalFile(lines, {
			date: (year, month, day) =>
				`${day}-${new Date(year, month - 1).toDateString().slice(4, 7)}-${year}`,
			amount: (amount) =>
				amount === 0
					? ' $-  '
					: amount < 0
						? `($${grouped('en-US')(-amount)})`
						: `$${grouped('en-US')(amount)} `,
		}),
	],
	"with Excel's day numbers and exponents": (lines) => [
		portalFile(lines, { date: excelDay, amount: (amount) => amount.toExponential().toUpperCase() }),
	],
	'with a title, spaced headings and blank rows': (lines) => {
		const heading = (name) => ` ${name.replace(/(?<=[a-z])(?=[A-Z])/g, ' ').toUpperCase()}`;
		const [headings, ...rows] = sheetOf(lines, { heading });
		const blank = headings.map(() => '');
		const title = ['Charges by customer, in the currency of the invoice'];
		return [csvOf([title, [], headings, rows[0], blank, ...rows.slice(1), blank], ';').trimEnd()];
	},
};

module.exports = { FILE_FORMS, excelDay };
