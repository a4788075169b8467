import { BoundedMap } from '../../../plumbing/common/boundedMap';
import { isRow, parseJson, type Json } from '../../../plumbing/common/json';
import { detached } from '../../../plumbing/common/text';
import { parseFileDate } from '../../../plumbing/input/dates';
import { asGuid } from '../../../plumbing/input/ids';
import { idIn } from '../lines';
import { textOf } from '../rawFields';

/** A value of a column. Lines whose cells have one key are one group, shown by its first cell. */
export interface Cell {
	key: string;
	shown: Json;
}

/** A column that tells groups apart. `read` takes its JSON text, and gives undefined if it cannot. */
export interface Dimension {
	column: string;
	read(value: string | undefined): Cell | undefined;
}

const EMPTY: Cell = { key: '', shown: null };

export function idDimension(column: string): Dimension {
	return {
		column,
		read(value) {
			const id = idIn(textOf(value));
			return id ? { key: id.toLowerCase(), shown: id } : EMPTY;
		},
	};
}

/** A day is that which the line names, whatever its zone. */
function dayOfFile(text: string): string | undefined {
	const date = parseFileDate(text);
	return date && (/^\d{4}-\d\d-\d\d/.exec(text)?.[0] ?? date.toISODate());
}

function readDay(text: string): Cell | undefined {
	const day = dayOfFile(text);
	return day ? { key: day, shown: day } : undefined;
}

/** Azure's ids and resource groups come in either letter case. */
export function splitDimension(column: string): Dimension {
	if (/^(Customer|Tier2Mpn)Id$/i.test(column)) return idDimension(column);
	const ignoresCase = /(id|uri|^resourcegroup|domainname)$/i.test(column);
	return {
		column,
		read(value) {
			const text = textOf(value).trim();
			if (!text) return EMPTY;
			if (/date$/i.test(column)) return readDay(text);
			const shown = value?.startsWith('"') ? text : (parseJson(text) ?? text);
			if (ignoresCase)
				return { key: asGuid(text) ?? text.toLowerCase(), shown: asGuid(text) ?? shown };
			return { key: typeof shown === 'number' ? String(shown) : text, shown };
		},
	};
}

/** Azure's own exports can leave out the outer braces. Its tag names ignore case, and its values do not. */
export function tagDimension(name: string): Dimension {
	return {
		column: 'Tags',
		read(value) {
			const text = textOf(value).trim();
			const tags = parseJson(text.startsWith('{') ? text : `{${text}}`);
			if (!isRow(tags)) return undefined;
			const tag =
				Object.entries(tags).find(
					([key]) => key.trim().toLowerCase() === name.toLowerCase(),
				)?.[1] ?? '';
			const shown = typeof tag === 'string' ? tag : JSON.stringify(tag);
			return shown ? { key: shown, shown } : EMPTY;
		},
	};
}

const DAYS = new BoundedMap<string, string | undefined>(5000);

/** Remembered, as a million lines have few dates. One that is missing is blank, or has the year 1. */
export function dayIn(text: string): string | undefined {
	if (!DAYS.has(text)) {
		const day = dayOfFile(text);
		DAYS.set(detached(text), day && day > '2000' ? day : undefined);
	}
	return DAYS.get(text);
}
