import { randomUUID } from 'node:crypto';

import { isRow, parseJson, type Json, type Row } from './json';

const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;

/** The key under which an object has a field, in whichever letter case. */
export function keyOf(row: Row, name: string): string {
	return Object.keys(row).find((key) => key.toLowerCase() === name.toLowerCase()) ?? name;
}

export function fieldOf(row: Row, name: string): Json | undefined {
	return row[keyOf(row, name)];
}

export function setField(row: Row, name: string, value: Json): void {
	row[keyOf(row, name)] = value;
}

/** Changes a JSON object's text, and keeps all else as it was: its keys' case and every digit. */
export function editJson(text: string, edit: (row: Row) => void): string {
	const mark = randomUUID();
	const row = parseJson(
		text.replace(STRING_OR_NUMBER, (token) =>
			token.startsWith('"') || String(Number(token)) === token ? token : `"${mark}${token}"`,
		),
	);
	if (isRow(row)) edit(row);
	return JSON.stringify(row).replace(new RegExp(`"${mark}([^"]*)"`, 'g'), '$1');
}

const NUMBER_AFTER_KEY = /"\s*:\s*(-?\d[\d.eE+-]*)/y;

/** A number of a parsed object as its text has it, since JSON.parse rounds digits away. */
export function digitsOf(text: string, key: string, value: number): string {
	for (let at = text.indexOf(key); key && at >= 0; at = text.indexOf(key, at + 1)) {
		NUMBER_AFTER_KEY.lastIndex = at + key.length;
		const digits = text[at - 1] === '"' && NUMBER_AFTER_KEY.exec(text)?.[1];
		if (digits && Number(digits) === value) return digits;
	}
	return String(value);
}
