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

/** Where a line has the texts of a bundle. */
export function positionsOf(names: string[], bundle: string): number[] {
	return names.flatMap((name, position) => (name === bundle ? position : []));
}

/** Works something out once for each shape of line. */
export function byShape<Value>(find: (names: string[]) => Value): (names: string[]) => Value {
	const known = new WeakMap<string[], Value>();
	return (names) => {
		let value = known.get(names);
		if (value === undefined) known.set(names, (value = find(names)));
		return value;
	};
}

type Field = [key: string, value: string];

function tokenise(line: string): Field[] {
	parseLine(line);
	const fields: Field[] = [];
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

/** One column, or the neighbouring columns of one bundle. It has a name if it is wanted. */
interface Piece {
	name?: string;
	isBundle: boolean;
	fields: Field[];
}

function valueOf({ isBundle, fields }: Piece): string {
	return isBundle ? fields.map((field) => field.join(':')).join() : fields[0][1];
}

/**
 * An export's lines nearly all have the same keys in the same order. One pattern for each such
 * shape checks a line and picks its values several times faster than parsing it.
 */
export class RawFieldReader {
	private readonly shapes = new Map<string, { pattern: RegExp; names: string[] }>();
	/** Only these columns get the long pattern, which would be too slow to compile for all. */
	private readonly compoundKeys = new Set<string>();

	constructor(
		private readonly isWanted: (name: string) => boolean = () => true,
		private readonly bundleOf: (name: string) => string | undefined = () => undefined,
	) {}

	/**
	 * No real line has been seen, so a column is found in any letter case.
	 *
	 * A bundle is for columns that are only compared, which costs as much for a short text as for a long
	 * one. So its neighbouring columns come as one text, with their keys, under the bundle's name.
	 */
	static of(columns: string[], bundles: Record<string, readonly string[]> = {}): RawFieldReader {
		const wanted = columns.map((name) => name.toLowerCase());
		const bundled = new Map(
			Object.entries(bundles).flatMap(([bundle, names]) =>
				names.map((name) => [name.toLowerCase(), bundle] as const),
			),
		);
		return new RawFieldReader(
			(name) => wanted.includes(name.toLowerCase()),
			(name) => bundled.get(name.toLowerCase()),
		);
	}

	read(line: string): RawFields {
		for (const { pattern, names } of this.shapes.values()) {
			const match = pattern.exec(line);
			if (match) return { names, values: match.slice(1) };
		}
		const fields = tokenise(line);
		const pieces = this.piecesOf(fields);
		const names = pieces.flatMap(({ name }) => name ?? []);
		this.learn(fields, pieces, names);
		return { names, values: pieces.filter(({ name }) => name !== undefined).map(valueOf) };
	}

	private piecesOf(fields: Field[]): Piece[] {
		const pieces: Piece[] = [];
		for (const field of fields) {
			const [column, last] = [textOf(field[0]), pieces.at(-1)];
			const bundle = this.bundleOf(column);
			if (last?.isBundle && last.name === bundle) last.fields.push(field);
			else
				pieces.push({
					name: bundle ?? (this.isWanted(column) ? column : undefined),
					isBundle: bundle !== undefined,
					fields: [field],
				});
		}
		return pieces;
	}

	private learn(fields: Field[], pieces: Piece[], names: string[]): void {
		if (fields.length > MAX_COLUMNS_IN_A_SHAPE) return;
		const { compoundKeys, shapes } = this;
		const known = compoundKeys.size;
		for (const [key, value] of fields)
			if (/^[[{]/.test(value) && compoundKeys.size < MAX_COMPOUND_COLUMNS) compoundKeys.add(key);
		if (compoundKeys.size > known) shapes.clear();
		const shape = fields.map(([key]) => key).join();
		if (shapes.size >= MAX_SHAPES || shapes.has(shape)) return;

		const members = pieces.map((piece) => this.patternOf(piece));
		shapes.set(shape, { pattern: new RegExp(`^\\{${members.join(', ?')}\\}$`), names });
	}

	private patternOf({ name, isBundle, fields }: Piece): string {
		const group = isBundle || name === undefined ? '(?:' : '(';
		const members = fields.map(([key]) => {
			const value = this.compoundKeys.has(key) ? COMPOUND : SCALAR;
			return `${key.replace(/[^\w"]/g, '\\$&')}: ?${group}${value})`;
		});
		return isBundle ? `(${members.join(', ?')})` : members[0];
	}
}
