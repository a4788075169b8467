import { BoundedMap } from '../../plumbing/common/boundedMap';
import { Problem, quote } from '../../plumbing/common/problem';
import { detached } from '../../plumbing/common/text';
import { DecimalSum } from './decimalSum';
import type { Cell, Dimension } from './totals/dimensions';
import { missingColumn, type Batches } from './lines';
import { OWNER_COLUMNS, Owners, type Party } from './lines/owners';
import { byShape, positionOf, RawFieldReader, textOf, type RawFields } from './rawFields';

const REMEMBERED_SPELLINGS = 50_000;
const REMEMBERED_CELLS = 10_000;

export interface GroupingPlan {
	byOwner: boolean;
	dimensions: Dimension[];
	/** A column that describes a group, and tells none apart. */
	label?: string;
	currency: string;
	amounts: string[];
	maxGroups: number;
	/** What a user can do about too many. */
	cure: string;
}

export interface Group {
	party?: Party;
	cells: Cell[];
	currency: string;
	label: string;
	lineCount: number;
	sums: DecimalSum[];
}

/** Where one shape of line has each column, or -1. */
interface Positions {
	dimensions: number[];
	/** All that decide a line's group: the dimensions, and those that name its owner. */
	deciding: number[];
	label: number;
	amounts: number[];
}

/** Groups by their party, and then by their currency and cells. */
type Index = Map<Party | undefined, Map<string, Group>>;

/** The group in the index that is like this one, which is this one if it is the first. */
function firstLike(group: Group, index: Index): Group {
	const groups = index.get(group.party) ?? new Map<string, Group>();
	const key = JSON.stringify([group.currency, ...group.cells.map((cell) => cell.key)]);
	const first = groups.get(key) ?? group;
	index.set(group.party, groups.set(key, first));
	return first;
}

const CURRENCY: Dimension['read'] = (value) => {
	const code = textOf(value).trim().toUpperCase();
	return code ? { key: code, shown: code } : undefined;
};

/** Adds lines up while they stream. */
export class Grouping {
	/** Each dimension's name as the export spells it. One that no line has is not here. */
	readonly columnNames = new Map<string, string>();
	lineCount = 0;
	private readonly groups: Group[] = [];
	private readonly index: Index = new Map();
	/** Most lines take this one look-up, because each is slow in a heap as large as n8n's. */
	private readonly bySpelling = new BoundedMap<string, Group>(REMEMBERED_SPELLINGS);
	private readonly positions = byShape((names) => this.locate(names));
	private readonly reader: RawFieldReader;
	/** One customer can be several parties until the end, so there can be more groups meanwhile. */
	private nextCountAt: number;
	/** The currency first. A column has few spellings, so each is read once. */
	private readonly columns: Array<Dimension & { cells: Map<string | undefined, Cell> }>;

	constructor(
		private readonly plan: GroupingPlan,
		readonly owners = new Owners(),
	) {
		const { byOwner, dimensions, label = [], currency, amounts } = plan;
		this.columns = [{ column: currency, read: CURRENCY }, ...dimensions].map((dimension) => ({
			...dimension,
			cells: new BoundedMap(REMEMBERED_CELLS),
		}));
		const names = this.columns.map(({ column }) => column);
		this.nextCountAt = 2 * plan.maxGroups;
		this.reader = RawFieldReader.of([byOwner ? OWNER_COLUMNS : [], names, label, amounts].flat());
	}

	async addAll(batches: Batches): Promise<void> {
		for await (const batch of batches) for (const { text } of batch) this.add(text);
	}

	/** In the order of their first lines. Only now is it known which parties are one customer. */
	finish(): Group[] {
		const groups = this.merged();
		if (groups.length > this.plan.maxGroups)
			throw this.tooMany(groups.length.toLocaleString('en-US'));
		return groups;
	}

	private tooMany(count: string): Problem {
		const { maxGroups, cure } = this.plan;
		return new Problem(
			`The lines make ${count} totals, and the node can hold ${maxGroups.toLocaleString('en-US')}`,
			cure,
		);
	}

	private merged(): Group[] {
		const merged: Index = new Map();
		return this.groups.flatMap((one) => {
			const group = { ...one, party: one.party && this.owners.ownerOf(one.party) };
			const first = firstLike(group, merged);
			if (first === group) return group;
			first.label ||= group.label;
			first.lineCount += group.lineCount;
			first.sums = first.sums.map((sum, index) => DecimalSum.of([sum, group.sums[index]]));
			return [];
		});
	}

	private add(line: string): void {
		this.lineCount++;
		const fields = this.reader.read(line);
		const { names, values } = fields;
		const at = this.positions(names);
		let spelling = '';
		for (const position of at.deciding) spelling += `${position < 0 ? '' : values[position]},`;
		const group = this.bySpelling.get(spelling) ?? this.groupOf(fields, at, spelling);
		group.lineCount++;
		if (!group.label && at.label >= 0) group.label = detached(textOf(values[at.label]));
		for (let index = 0; index < at.amounts.length; index++) {
			const amount = textOf(values[at.amounts[index]]).trim();
			if (!group.sums[index].add(amount)) throw this.unreadable(this.plan.amounts[index], amount);
		}
	}

	private cellOf(index: number, value: string | undefined): Cell {
		const dimension = this.columns[index];
		const known = dimension.cells.get(value);
		if (known) return known;
		const kept = value && detached(value);
		const cell = dimension.read(kept);
		if (!cell) throw this.unreadable(dimension.column, textOf(value));
		dimension.cells.set(kept, cell);
		return cell;
	}

	private groupOf(fields: RawFields, at: Positions, spelling: string): Group {
		const { byOwner, amounts } = this.plan;
		const party = byOwner ? this.owners.note(fields) : undefined;
		const [currency, ...cells] = at.dimensions.map((position, index) =>
			this.cellOf(index, fields.values[position]),
		);
		const fresh = { party, cells, currency: currency.key, label: '', lineCount: 0, sums: [] };
		const group = firstLike(fresh, this.index);
		if (group === fresh) {
			group.sums = amounts.map(() => new DecimalSum());
			this.groups.push(group);
		}
		if (this.groups.length > this.nextCountAt) {
			const { maxGroups } = this.plan;
			if (this.merged().length > maxGroups)
				throw this.tooMany(`more than ${maxGroups.toLocaleString('en-US')}`);
			this.nextCountAt += maxGroups;
		}
		this.bySpelling.set(detached(spelling), group);
		return group;
	}

	private unreadable(name: string, value: string): Problem {
		return new Problem(
			`Line ${this.lineCount} has a '${name}' that cannot be read: ${value ? quote(value) : 'it is empty'}`,
			"No totals are returned, because they would be wrong. Set 'Output' to CSV to see the line.",
		);
	}

	private locate(names: string[]): Positions {
		const find = (name: string): number => positionOf(names, name);
		const { byOwner, label = '', currency, amounts } = this.plan;
		const missing = [currency, ...amounts].find((name) => find(name) < 0);
		if (missing)
			throw this.lineCount === 1 ? missingColumn(missing, 'a total') : this.unreadable(missing, '');
		for (const { column } of this.columns)
			if (find(column) >= 0) this.columnNames.set(column, names[find(column)]);
		const dimensions = this.columns.map(({ column }) => find(column));
		return {
			dimensions,
			deciding: [...dimensions, ...(byOwner ? OWNER_COLUMNS.map(find) : [])],
			label: label ? find(label) : -1,
			amounts: amounts.map(find),
		};
	}
}
