import { BoundedMap } from '../common/boundedMap';
import { Problem, quote } from '../common/problem';
import { detached } from '../common/text';
import { DecimalSum } from './decimalSum';
import type { Cell, Dimension } from './dimensions';
import { missingColumn, type Batches } from './lines';
import { OWNER_COLUMNS, Owners, type Party } from './owners';
import { positionOf, RawFieldReader, textOf } from './rawFields';

const REMEMBERED_SPELLINGS = 10_000;

export interface GroupingPlan {
	byOwner: boolean;
	dimensions: Dimension[];
	/** A column that describes a group, and tells none apart. */
	label?: string;
	currency: string;
	amounts: string[];
	maxGroups: number;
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
	label: number;
	amounts: number[];
}

/** The groups of one party, by currency and then by each dimension. */
interface Branch {
	next?: Map<string, Branch>;
	group?: Group;
}

function branchAt(branch: Branch, key: string): Branch {
	let found = (branch.next ??= new Map<string, Branch>()).get(key);
	if (!found) branch.next.set(key, (found = {}));
	return found;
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
	private readonly roots = new Map<Party | undefined, Branch>();
	private readonly positions = new WeakMap<string[], Positions>();
	private readonly reader: RawFieldReader;
	/** The currency first. A column has few spellings, so each is read once. */
	private readonly columns: Array<Dimension & { cells: Map<string | undefined, Cell> }>;

	constructor(
		private readonly plan: GroupingPlan,
		readonly owners = new Owners(),
	) {
		const { byOwner, dimensions, label = [], currency, amounts } = plan;
		this.columns = [{ column: currency, read: CURRENCY }, ...dimensions].map((dimension) => ({
			...dimension,
			cells: new BoundedMap(REMEMBERED_SPELLINGS),
		}));
		const names = this.columns.map(({ column }) => column);
		this.reader = RawFieldReader.of([byOwner ? OWNER_COLUMNS : [], names, label, amounts].flat());
	}

	async addAll(batches: Batches): Promise<void> {
		for await (const batch of batches) for (const { text } of batch) this.add(text);
	}

	/** In the order of their first lines. Only now is it known which parties are one customer. */
	finish(): Group[] {
		const merged = new Map<Party | undefined, Branch>();
		return this.groups.flatMap((group) => {
			const party = group.party && this.owners.ownerOf(group.party);
			const root = merged.get(party) ?? {};
			merged.set(party, root);
			const branch = [group.currency, ...group.cells.map(({ key }) => key)].reduce(branchAt, root);
			const first = branch.group;
			if (!first) return (branch.group = { ...group, party });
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
		const at = this.positions.get(names) ?? this.locate(names);
		const party = this.plan.byOwner ? this.owners.note(fields) : undefined;
		let branch = this.roots.get(party);
		if (!branch) this.roots.set(party, (branch = {}));
		for (let index = 0; index < at.dimensions.length; index++)
			branch = branchAt(branch, this.cellOf(index, values[at.dimensions[index]]).key);
		const group = (branch.group ??= this.newGroup(
			party,
			at.dimensions.map((position, index) => this.cellOf(index, values[position])),
		));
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

	private newGroup(party: Party | undefined, [currency, ...cells]: Cell[]): Group {
		const { amounts, maxGroups } = this.plan;
		if (this.groups.length === maxGroups) {
			throw new Problem(
				`The lines make more than ${maxGroups.toLocaleString('en-US')} groups, too many to hold as items`,
				"Split by fewer columns, or add the filter 'Customer ID'.",
			);
		}
		const sums = amounts.map(() => new DecimalSum());
		const group = { party, cells, currency: currency.key, label: '', lineCount: 0, sums };
		this.groups.push(group);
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
		const { label = '', currency, amounts } = this.plan;
		const missing = [currency, ...amounts].find((name) => find(name) < 0);
		if (missing)
			throw this.lineCount === 1 ? missingColumn(missing, 'a total') : this.unreadable(missing, '');
		for (const { column } of this.columns)
			if (find(column) >= 0) this.columnNames.set(column, names[find(column)]);
		const dimensions = this.columns.map(({ column }) => find(column));
		const positions = { dimensions, label: label ? find(label) : -1, amounts: amounts.map(find) };
		this.positions.set(names, positions);
		return positions;
	}
}
