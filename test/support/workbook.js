const { zipOfSeveral } = require('../simulator/zip');

const MAIN = 'http://schemas.openxmlformats.org/spreadsheetml/2006/main';
const OFFICE = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
const PACKAGE = 'http://schemas.openxmlformats.org/package/2006';
const TYPE = 'application/vnd.openxmlformats-officedocument.spreadsheetml';

const escaped = (text) => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;');

/** Excel keeps each text once, in `texts`, and a cell has its number there. */
function cellOf(value, column, row, texts) {
	const letters =
		(column >= 26 ? String.fromCharCode(64 + Math.floor(column / 26)) : '') +
		String.fromCharCode(65 + (column % 26));
	const start = `<c r="${letters}${row}"`;
	if (value === '') return `${start} s="0"/>`;
	if (value.failed) return `${start} t="e"><f>VLOOKUP(1,Z:Z,1,0)</f><v>${value.failed}</v></c>`;
	if (typeof value === 'number') return `${start}><v>${value}</v></c>`;
	if (!texts.has(value)) texts.set(value, texts.size);
	return `${start} t="s"><v>${texts.get(value)}</v></c>`;
}

function sheetXmlOf(rows, texts) {
	const data = rows.map(
		(cells, index) =>
			`<row r="${index + 1}">${cells.map((value, column) => cellOf(value, column, index + 1, texts)).join('')}</row>`,
	);
	return `<worksheet xmlns="${MAIN}"><sheetData>${data.join('')}</sheetData></worksheet>`;
}

const linksTo = (links) =>
	`<Relationships xmlns="${PACKAGE}/relationships">${links.map(([type, target], index) => `<Relationship Id="r${index}" Type="${OFFICE}/${type}" Target="${target}"/>`).join('')}</Relationships>`;

/** An xlsx file whose cells are texts, numbers and `{ failed: '#N/A' }`. `laterSheets` are by their names. */
function workbookOf(rows, laterSheets = {}) {
	const texts = new Map();
	// Moving a sheet leaves its file's number, so the first sheet need not be sheet1.xml.
	const sheets = Object.entries({ Lines: rows, ...laterSheets }).map(([name, own], at, all) => ({
		name,
		path: `worksheets/sheet${all.length - at}.xml`,
		xml: sheetXmlOf(own, texts),
	}));
	const kinds = [
		['workbook.xml', 'sheet.main'],
		['sharedStrings.xml', 'sharedStrings'],
		...sheets.map(({ path }) => [path, 'worksheet']),
	];
	const files = {
		'[Content_Types].xml': `<Types xmlns="${PACKAGE}/content-types">${kinds.map(([path, kind]) => `<Override PartName="/xl/${path}" ContentType="${TYPE}.${kind}+xml"/>`).join('')}</Types>`,
		'_rels/.rels': linksTo([['officeDocument', 'xl/workbook.xml']]),
		'xl/_rels/workbook.xml.rels': linksTo(sheets.map(({ path }) => ['worksheet', path])),
		'xl/workbook.xml': `<workbook xmlns="${MAIN}" xmlns:r="${OFFICE}"><sheets>${sheets.map(({ name }, at) => `<sheet name="${escaped(name)}" sheetId="${at + 1}" r:id="r${at}"/>`).join('')}</sheets></workbook>`,
		'xl/sharedStrings.xml': `<sst xmlns="${MAIN}">${[...texts.keys()].map((text) => `<si><t xml:space="preserve">${escaped(text)}</t></si>`).join('')}</sst>`,
		...Object.fromEntries(sheets.map(({ path, xml }) => [`xl/${path}`, xml])),
	};
	return zipOfSeveral(
		Object.entries(files).map(([fileName, text]) => [Buffer.from(text), { fileName }]),
	);
}

module.exports = { workbookOf };
