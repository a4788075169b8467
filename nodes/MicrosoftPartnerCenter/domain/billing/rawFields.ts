import { parseLine } from './lines';

const STRING = String.raw`"[^"\\]*(?:\\.[^"\\]*)*"`;
const SCALAR = String.raw`${STRING}|-?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?|true|false|null`;
const listOf = (entry: string): string => `(?:(?:${entry})(?:, ?(?:${entry}))*)?`;
const nested = (value: string): string =>
	String.raw`${SCALAR}|\[${listOf(value)}\]|\{${listOf(`${STRING}: ?(?:${value})`)}\}`;
/** Also a list or an object, and one of those inside it. */
const COMPOUND = nested(nested(SCALAR));
const TOKEN = new RegExp(`${SCALAR}|[{}[\\],:]`, 'g');
const MAX_SHAPES = 16;
const MAX_COMPOUND_COLUMNS = 8;
const MAX_COLUMNS_IN_A_SHAPE = 200;

/** A line's values as JSON text, so a number keeps digits that JSON.parse would round away. */
export interface RawFields {
	/** Lines of one shape share this array, so that work on it can be cached. */
	names: string[];
	values: string[];
}

export function textOf(value: string | undefined): string {
	if (value === undefined || value === 'null') return '';
	if (!value.startsWith('"')) return value;
	return value.includes('\\') ? (JSON.parse(value) as string) : value.slice(1, -1);
}

/** Where a line has a column, in whichever letter case, or -1. */
export function positionOf(names: string[], name: string): number {
	return names.findIndex((one) => one.toLowerCase() === name.toLowerCase());
}

function tokenise(line: string): Array<[name: string, value: string]> {
	parseLine(line);
	const fields: Array<[string, string]> = [];
	let [depth, name, start] = [0, '', -1];
	for (const { 0: token, index } of line.matchAll(TOKEN)) {
		if (depth === 1 && (token === ',' || token === '}')) {
			if (start >= 0) fields.push([name, line.slice(start, index).trim()]);
			start = -1;
		} else if (depth === 1 && token === ':') start = index + 1;
		else if (start < 0) name = token;
		if (token === '{' || token === '[') depth++;
		if (token === '}' || token === ']') depth--;
	}
	return fields;
}

/**
 * An export's lines nearly all have the same keys in the same order. One pattern for each such
 * shape checks a line and picks its values several times faster than parsing it.
 */
export class RawFieldReader {
	private readonly shapes = new Map<string, { pattern: RegExp; names: string[] }>();
	/** Only these columns get the long pattern, which would be too slow to compile for all. */
	private readonly compoundKeys = new Set<string>();

	constructor(private readonly isWanted: (name: string) => boolean = () => true) {}

	/** No real line has been seen, so a column is found in any letter case. */
	static of(columns: string[]): RawFieldReader {
		const wanted = columns.map((name) => name.toLowerCase());
		return new RawFieldReader((name) => wanted.includes(name.toLowerCase()));
	}

	read(line: string): RawFields {
		for (const { pattern, names } of this.shapes.values()) {
			const match = pattern.exec(line);
			if (match) return { names, values: match.slice(1) };
		}
		const fields = tokenise(line);
		const wanted = fields.filter(([key]) => this.isWanted(textOf(key)));
		const names = wanted.map(([key]) => textOf(key));
		this.learn(fields, names);
		return { names, values: wanted.map(([, value]) => value) };
	}

	private learn(fields: Array<[key: string, value: string]>, names: string[]): void {
		if (fields.length > MAX_COLUMNS_IN_A_SHAPE) return;
		const { compoundKeys, shapes } = this;
		const known = compoundKeys.size;
		for (const [key, value] of fields)
			if (/^[[{]/.test(value) && compoundKeys.size < MAX_COMPOUND_COLUMNS) compoundKeys.add(key);
		if (compoundKeys.size > known) shapes.clear();
		const keys = fields.map(([key]) => key);
		if (shapes.size >= MAX_SHAPES || shapes.has(keys.join())) return;

		const members = keys.map((key) => {
			const value = compoundKeys.has(key) ? COMPOUND : SCALAR;
			const group = this.isWanted(textOf(key)) ? `(${value})` : `(?:${value})`;
			return `${key.replace(/[^\w"]/g, '\\$&')}: ?${group}`;
		});
		shapes.set(keys.join(), { pattern: new RegExp(`^\\{${members.join(', ?')}\\}$`), names });
	}
}
