import { isRow, parseJson, type Json } from '../../../plumbing/common/json';
import { asGuid } from '../../../plumbing/input/ids';
import { dayIn, type Line } from '../lines/line';

/** A value of a column. Lines whose cells have one key are one group, shown by its first cell. */
export interface Cell {
	key: string;
	shown: Json;
}

/** A column that tells groups apart. */
export interface Dimension {
	column: string;
	read(line: Line): Cell;
}

const EMPTY: Cell = { key: '', shown: null };

export function idDimension(column: string): Dimension {
	return {
		column,
		read(line) {
			const id = line.id(column);
			return id ? { key: id.toLowerCase(), shown: id } : EMPTY;
		},
	};
}

/** Azure's ids and resource groups come in either letter case. */
export function splitDimension(column: string): Dimension {
	if (/^(Customer|Tier2Mpn)Id$/i.test(column)) return idDimension(column);
	const ignoresCase = /(id|uri|^resourcegroup|domainname)$/i.test(column);
	const isDate = /date$/i.test(column);
	return {
		column,
		read(line) {
			const [value, text] = [line.value(column), line.text(column)];
			if (!text) return EMPTY;
			if (isDate) {
				const day = dayIn(text) ?? line.refuse(column);
				return { key: day, shown: day };
			}
			const shown = typeof value === 'string' ? text : (value as Json);
			if (!ignoresCase) return { key: typeof value === 'number' ? String(value) : text, shown };
			const guid = asGuid(text);
			return { key: guid ?? text.toLowerCase(), shown: guid ?? shown };
		},
	};
}

/** Azure's own exports can leave out the outer braces. Its tag names ignore case, and its values do not. */
export function tagDimension(name: string): Dimension {
	return {
		column: 'Tags',
		read(line) {
			const text = line.text('Tags');
			const tags = parseJson(text.startsWith('{') ? text : `{${text}}`);
			if (!isRow(tags)) return line.refuse('Tags');
			const tag =
				Object.entries(tags).find(
					([key]) => key.trim().toLowerCase() === name.toLowerCase(),
				)?.[1] ?? '';
			const shown = typeof tag === 'string' ? tag : JSON.stringify(tag);
			return shown ? { key: shown, shown } : EMPTY;
		},
	};
}
