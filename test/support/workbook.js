const { zipOfSeveral } = require('../simulator/zip');

const MAIN = 'http://schemas.openxmlformats.org/spreadsheetml/2006/main';
const OFFICE = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
const PACKAGE = 'http://schemas.openxmlformats.org/package/2006';
const TYPE = 'application/vnd.openxmlformats-officedocument.spreadsheetml';

function cellOf(value, column, row) {
	const letters =
		(column >= 26 ? String.fromCharCode(64 + Math.floor(column / 26)) : '') +
		String.fromCharCode(65 + (column % 26));
	if (value === '') return '';
	return typeof value === 'number'
		? `<c r="${letters}${row}"><v>${value}</v></c>`
		: `<c r="${letters}${row}" t="inlineStr"><is><t>${value.replaceAll('&', '&amp;').replaceAll('<', '&lt;')}</t></is></c>`;
}

const linkTo = (type, target) =>
	`<Relationships xmlns="${PACKAGE}/relationships"><Relationship Id="r1" Type="${OFFICE}/${type}" Target="${target}"/></Relationships>`;

/** An xlsx file of one sheet, whose cells are texts and numbers. */
function workbookOf(rows) {
	const data = rows.map(
		(cells, index) =>
			`<row r="${index + 1}">${cells.map((value, column) => cellOf(value, column, index + 1)).join('')}</row>`,
	);
	const files = {
		'[Content_Types].xml': `<Types xmlns="${PACKAGE}/content-types"><Override PartName="/xl/workbook.xml" ContentType="${TYPE}.sheet.main+xml"/><Override PartName="/xl/sheet1.xml" ContentType="${TYPE}.worksheet+xml"/></Types>`,
		'_rels/.rels': linkTo('officeDocument', 'xl/workbook.xml'),
		'xl/_rels/workbook.xml.rels': linkTo('worksheet', 'sheet1.xml'),
		'xl/workbook.xml': `<workbook xmlns="${MAIN}" xmlns:r="${OFFICE}"><sheets><sheet name="Lines" sheetId="1" r:id="r1"/></sheets></workbook>`,
		'xl/sheet1.xml': `<worksheet xmlns="${MAIN}"><sheetData>${data.join('')}</sheetData></worksheet>`,
	};
	return zipOfSeveral(
		Object.entries(files).map(([fileName, text]) => [Buffer.from(text), { fileName }]),
	);
}

module.exports = { workbookOf };
