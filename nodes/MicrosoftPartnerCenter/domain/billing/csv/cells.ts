import { textOf } from '../rawFields';

export interface CsvDialect {
	separator: ',' | ';';
	decimalMark: '.' | ',';
}

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const FORMULA = /^[\t\r]|^\s*[=+\-@＝＋－＠]/;
const NEEDS_QUOTES = /[",;\r\n]|^\s|\s$/;
/** Most values: JSON text that needs no unescaping, no quotes and no apostrophe. */
const PLAIN_TEXT = /^"(?:\w(?:[^",;\\\r\n]*[^\s",;\\])?)?"$/;

/** Amounts can come as text. In other columns, text such as the version "1.0" is no number. */
export function holdsAmounts(columnName: string): boolean {
	return /(price|total|quantity|rate|amount|percentage|credit)$/i.test(columnName);
}

/** An apostrophe is how a spreadsheet marks text that it must not run. */
export function textCell(text: string): string {
	const safe = FORMULA.test(text) && !NUMBER.test(text) ? `'${text}` : text;
	return NEEDS_QUOTES.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

export function cell(value: string, isAmount: boolean, { decimalMark }: CsvDialect): string {
	if (!isAmount && PLAIN_TEXT.test(value)) return value.slice(1, -1);
	const text = textOf(value);
	const isNumber = (isAmount || !value.startsWith('"')) && NUMBER.test(text.trim());
	return isNumber ? text.trim().replace('.', decimalMark) : textCell(text);
}
