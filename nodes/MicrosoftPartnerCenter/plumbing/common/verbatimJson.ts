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
