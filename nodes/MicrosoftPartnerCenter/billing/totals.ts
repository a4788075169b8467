import type { Row } from '../common/json';
import { Problem, quote } from '../common/problem';
import { DecimalSum } from './decimalSum';
import type { Dataset } from './exportJob';
import { customerIdIn, missingColumn, type Batches } from './lines';
import { positionOf, RawFieldReader, textOf } from './rawFields';

export type GroupBy = 'customer' | 'subscription' | 'reseller';

/** Each maps a field of the output to Microsoft's column. */
type Columns = Record<string, string>;

const MONEY: Record<Dataset, { currency: string; amounts: Columns }> = {
	reconciliation: {
		currency: 'Currency',
		amounts: { subtotal: 'Subtotal', taxTotal: 'TaxTotal', total: 'Total' },
	},
	usage: { currency: 'BillingCurrency', amounts: { subtotal: 'BillingPreTaxTotal' } },
};

/** Customers share names, so only ids make a group. `MpnId` is not the reseller's. */
const GROUPS: Record<GroupBy, { ids: Columns; labels: Columns }> = {
	customer: { ids: { customerId: 'CustomerId' }, labels: { customerName: 'CustomerName' } },
	subscription: {
		ids: { customerId: 'CustomerId', subscriptionId: 'SubscriptionId' },
		labels: { customerName: 'CustomerName', subscriptionName: 'SubscriptionDescription' },
	},
	reseller: { ids: { resellerId: 'Tier2MpnId' }, labels: {} },
};

interface Group {
	ids: Array<string | null>;
	labels: Array<string | null>;
	lacksLabel: boolean;
	currency: string;
	lineCount: number;
	sums: DecimalSum[];
}

/** Where one shape of line has each column, or -1. */
interface Positions {
	ids: number[];
	labels: number[];
	currency: number;
	amounts: number[];
}

/** A line without a reseller has a blank, 0 or -1. */
function readId(value: string | undefined): string | null {
	const id = customerIdIn(textOf(value));
	return ['', '0', '-1'].includes(id) ? null : id;
}

/** A piece of a string keeps the whole chunk that it came in alive. */
function detached(text: string): string {
	return Buffer.from(text).toString();
}

class Totals {
	readonly groups = new Map<string, Group>();
	/** The same group can be spelled in several ways. */
	private readonly bySpelling = new Map<string, Group>();
	private readonly positions = new WeakMap<string[], Positions>();
	/** A line may leave out a column that is empty, so one is missing only if no line has it. */
	readonly unseenIds: Set<string>;
	private readonly reader: RawFieldReader;
	private readonly columns: {
		ids: string[];
		labels: string[];
		currency: string;
		amounts: string[];
	};
	lineCount = 0;

	constructor(dataset: Dataset, groupBy: GroupBy) {
		const [{ currency, amounts }, { ids, labels }] = [MONEY[dataset], GROUPS[groupBy]];
		this.columns = {
			ids: Object.values(ids),
			labels: Object.values(labels),
			currency,
			amounts: Object.values(amounts),
		};
		const wanted = Object.values(this.columns)
			.flat()
			.map((name) => name.toLowerCase());
		this.reader = new RawFieldReader((name) => wanted.includes(name.toLowerCase()));
		this.unseenIds = new Set(this.columns.ids);
	}

	add(line: string): void {
		this.lineCount++;
		const { names, values } = this.reader.read(line);
		const at = this.positions.get(names) ?? this.locate(names);
		let spelling = values[at.currency];
		for (const position of at.ids) spelling += `,${values[position]}`;
		const group = this.bySpelling.get(spelling) ?? this.groupOf(spelling, values, at);
		group.lineCount++;
		if (group.lacksLabel) {
			group.labels = at.labels.map(
				(position, index) => group.labels[index] ?? (detached(textOf(values[position])) || null),
			);
			group.lacksLabel = group.labels.includes(null);
		}
		for (let index = 0; index < at.amounts.length; index++) {
			const amount = textOf(values[at.amounts[index]]).trim();
			if (!group.sums[index].add(amount))
				throw this.unreadable(this.columns.amounts[index], amount);
		}
	}

	private unreadable(name: string, value: string): Problem {
		return new Problem(
			`Line ${this.lineCount} has a '${name}' that cannot be read: ${value ? quote(value) : 'it is empty'}`,
			"No totals are returned, because they would be wrong. Set 'Output' to CSV to see the line.",
		);
	}

	private locate(names: string[]): Positions {
		const find = (name: string): number => positionOf(names, name);
		const { ids, labels, currency, amounts } = this.columns;
		const missing = [currency, ...amounts].find((name) => find(name) < 0);
		if (missing)
			throw this.lineCount === 1 ? missingColumn(missing, 'a total') : this.unreadable(missing, '');
		for (const name of ids) if (find(name) >= 0) this.unseenIds.delete(name);
		const positions = {
			ids: ids.map(find),
			labels: labels.map(find),
			currency: find(currency),
			amounts: amounts.map(find),
		};
		this.positions.set(names, positions);
		return positions;
	}

	private groupOf(spelling: string, values: string[], at: Positions): Group {
		const currency = textOf(values[at.currency]).trim().toUpperCase();
		if (!currency) throw this.unreadable(this.columns.currency, '');
		const ids = at.ids.map((position) => readId(values[position]));
		const key = JSON.stringify([ids, currency]);
		const group = this.groups.get(key) ?? {
			ids,
			labels: [],
			lacksLabel: true,
			currency,
			lineCount: 0,
			sums: at.amounts.map(() => new DecimalSum()),
		};
		this.groups.set(key, group);
		this.bySpelling.set(detached(spelling), group);
		return group;
	}
}

function named(columns: Columns, values: Array<string | number | null>): Row {
	return Object.fromEntries(Object.keys(columns).map((field, index) => [field, values[index]]));
}

/** Adds up while the lines stream. Groups come in the order of their first lines. */
export async function addUp(batches: Batches, dataset: Dataset, groupBy: GroupBy): Promise<Row[]> {
	const totals = new Totals(dataset, groupBy);
	for await (const batch of batches) for (const { text } of batch) totals.add(text);
	const [unseen] = totals.unseenIds;
	if (unseen && totals.lineCount > 0) throw missingColumn(unseen, `grouping by ${groupBy}`);

	return [...totals.groups.values()].map(({ ids, labels, currency, lineCount, sums }) => ({
		...named(GROUPS[groupBy].ids, ids),
		...named(GROUPS[groupBy].labels, labels),
		currency,
		lineCount,
		...named(
			MONEY[dataset].amounts,
			sums.map((sum) => sum.toNumber()),
		),
	}));
}
