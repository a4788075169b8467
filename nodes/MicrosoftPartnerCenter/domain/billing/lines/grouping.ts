import type { Money } from '../../../plumbing/common/money';
import { Problem } from '../../../plumbing/common/problem';
import { missingColumn, type Batches, type Line } from './line';
import { Owners, type Party } from './owners';

/** The columns with money, in each of Microsoft's datasets. The first amount is the one before tax. */
export const MONEY = {
	reconciliation: { currency: 'Currency', amounts: ['Subtotal', 'TaxTotal', 'Total'] },
	usage: { currency: 'BillingCurrency', amounts: ['BillingPreTaxTotal'] },
};

export interface GroupPlan<Facts> {
	/** What the lines are grouped for, such as "a bill". */
	need: string;
	money: { currency: string; amounts: string[] };
	/** Further columns without which the answer would be wrong. */
	columns?: string[];
	ignoresOwner?: boolean;
	limit?: { groups: number; cure: string };
	/** What a line says. Lines of one owner, currency and key are one group. Undefined leaves a line out. */
	read(line: Line, party?: Party): { key: string; facts: Facts } | undefined;
	/** A group has the facts of its first line, and this can add those of the others. */
	absorb?(first: Facts, further: Facts): void;
}

export interface Group<Facts> {
	party?: Party;
	currency: string;
	key: string;
	facts: Facts;
	lineCount: number;
	/** One for each amount. */
	sums: Money[];
}

function inner<Key, Next, Value>(maps: Map<Key, Map<Next, Value>>, key: Key): Map<Next, Value> {
	let map = maps.get(key);
	if (!map) maps.set(key, (map = new Map<Next, Value>()));
	return map;
}

/** Groups in the order of their first lines. */
class Groups<Facts> {
	readonly all: Array<Group<Facts>> = [];
	private readonly index = new Map<string, Map<Party | undefined, Map<string, Group<Facts>>>>();

	constructor(private readonly plan: GroupPlan<Facts>) {}

	add(group: Group<Facts>): void {
		const byKey = inner(inner(this.index, group.currency), group.party);
		const first = byKey.get(group.key);
		if (!first) {
			const kept = { ...group, sums: [...group.sums] };
			byKey.set(group.key, kept);
			this.all.push(kept);
			return;
		}
		this.plan.absorb?.(first.facts, group.facts);
		first.lineCount += group.lineCount;
		group.sums.forEach((sum, index) => (first.sums[index] = first.sums[index].plus(sum)));
	}
}

/** The one way to add lines up while they stream. */
export class Grouping<Facts> {
	lineCount = 0;
	private readonly groups: Groups<Facts>;
	/** One customer can be several parties until the end, so there can be more groups meanwhile. */
	private nextCountAt: number;

	constructor(
		private readonly plan: GroupPlan<Facts>,
		readonly owners = new Owners(),
	) {
		this.groups = new Groups(plan);
		this.nextCountAt = 2 * (plan.limit?.groups ?? Infinity);
	}

	async addAll(batches: Batches): Promise<this> {
		for await (const batch of batches) for (const line of batch) this.add(line);
		return this;
	}

	/** Only once all lines are noted is it known which parties are one customer. */
	finish(): Array<Group<Facts>> {
		const { need, ignoresOwner } = this.plan;
		if (this.lineCount > 0 && !ignoresOwner && !this.owners.canTellCustomers)
			throw missingColumn('CustomerId', need);
		const groups = this.byOwner(this.plan);
		this.requireRoom(groups.length);
		return groups;
	}

	add(line: Line): void {
		const { need, money, columns = [], ignoresOwner, limit } = this.plan;
		if (this.lineCount++ === 0) {
			const missing = [money.currency, ...columns, ...money.amounts].find(
				(column) => !line.nameOf(column),
			);
			if (missing) throw missingColumn(missing, need);
		}
		const party = ignoresOwner ? undefined : this.owners.note(line);
		const reading = this.plan.read(line, party);
		if (!reading) return;
		const { key, facts } = reading;
		const currency = line.text(money.currency).toUpperCase() || line.refuse(money.currency);
		const sums = money.amounts.map((column) => line.amount(column));
		this.groups.add({ party, currency, key, facts, lineCount: 1, sums });
		if (!limit || this.groups.all.length <= this.nextCountAt) return;
		// Whose a group is can still change, so none may take in the facts of another.
		this.requireRoom(this.byOwner({ ...this.plan, absorb: undefined }).length, { soFar: true });
		this.nextCountAt += limit.groups;
	}

	private byOwner(plan: GroupPlan<Facts>): Array<Group<Facts>> {
		const merged = new Groups(plan);
		for (const group of this.groups.all)
			merged.add({ ...group, party: group.party && this.owners.ownerOf(group.party) });
		return merged.all;
	}

	private requireRoom(count: number, { soFar } = { soFar: false }): void {
		const { limit } = this.plan;
		if (!limit || count <= limit.groups) return;
		const [made, most] = [count, limit.groups].map((one) => one.toLocaleString('en-US'));
		throw new Problem(
			`The lines make ${soFar ? `more than ${most}` : made} totals, and the node can hold ${most}`,
			limit.cure,
		);
	}
}
