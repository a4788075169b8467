export interface CsvDialect {
	separator: ',' | ';';
	decimalMark: '.' | ',';
}

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const FORMULA = /^[\t\r]|^\s*[=+\-@＝＋－＠]/;
const NEEDS_QUOTES = /[",;\r\n]|^\s|\s$/;

/** Amounts can come as text. In other columns, text such as the version "1.0" is no number. */
export function holdsAmounts(columnName: string): boolean {
	return /(price|total|quantity|rate|amount|percentage|credit)$/i.test(columnName);
}

/** An apostrophe is how a spreadsheet marks text that it must not run. */
export function textCell(text: string): string {
	const safe = FORMULA.test(text) && !NUMBER.test(text) ? `'${text}` : text;
	return NEEDS_QUOTES.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

export function isNumeric(text: string): boolean {
	return NUMBER.test(text.trim());
}

export function numberCell(text: string, { decimalMark }: CsvDialect): string {
	return decimalMark === '.' ? text.trim() : text.trim().replace('.', decimalMark);
}
