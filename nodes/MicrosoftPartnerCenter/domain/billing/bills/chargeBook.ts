import { BoundedMap } from '../../../plumbing/common/boundedMap';
import { groupBy } from '../../../plumbing/common/groupBy';
import type { Row } from '../../../plumbing/common/json';
import { asRow, parseJson } from '../../../plumbing/common/json';
import { Problem, quote } from '../../../plumbing/common/problem';
import { detached } from '../../../plumbing/common/text';
import { DecimalSum } from '../decimalSum';
import type { Batches } from '../lines';
import { missingColumn } from '../lines';
import type { Party } from '../owners';
import { OWNER_COLUMNS, Owners } from '../owners';
import { positionOf, RawFieldReader, textOf } from '../rawFields';
import type { Cells, Charge, ChargeFacts } from './charge';
import { KIND_COLUMNS, parseCharge, SEAT_COLUMNS, SUM_COLUMNS } from './charge';

const AMOUNTS = ['Subtotal', 'TaxTotal', 'Total'];
const COLUMNS = [
	...new Set([
		...OWNER_COLUMNS,
		...KIND_COLUMNS,
		...SUM_COLUMNS,
		...SEAT_COLUMNS,
		...AMOUNTS,
		'ReferenceId',
	]),
];
const NEEDED = ['Currency', 'ChargeType', ...AMOUNTS];
const REMEMBERED_SPELLINGS = 50_000;

/** What keeps Azure's lines apart. All else about them is added up, or a million meters would be a million charges. */
export interface AzureDetail {
	namesProduct: (sku: string, name: string) => boolean;
	/** Days with one answer have the same rules. */
	periodOf: (day?: string) => number;
	byService: boolean;
}

/** Where one shape of line has each column, or -1. */
type Positions = Record<string, number>;

interface Sums {
	lineCount: number;
	taxTotal: DecimalSum;
	total: DecimalSum;
}

/** What a line's meter is, whoever uses it. */
interface Meter {
	facts: ChargeFacts;
	key: string;
	sums: Sums;
}

const METER_COLUMNS = [
	...KIND_COLUMNS,
	'Currency',
	'SkuId',
	'SkuName',
	'ProductName',
	'ChargeStartDate',
	'PriceAdjustmentDescription',
];

/** A `ReferenceId` is a text, or JSON with an id. */
function referenceIn(text: string): string {
	const { id } = asRow(parseJson(text));
	return typeof id === 'string' ? id : text;
}

/** Adds an invoice's lines up while they stream, to one charge for all that a bill need not tell apart. */
export class ChargeBook {
	readonly owners = new Owners();
	private readonly charges = new Map<Party, Map<string, Charge>>();
	private readonly references = new Map<Charge, Set<string>>();
	private readonly sums = new Map<string, Sums>();
	private readonly meters = new BoundedMap<string, Meter>(REMEMBERED_SPELLINGS);
	private readonly reader = RawFieldReader.of(COLUMNS);
	private readonly positions = new WeakMap<string[], { at: Positions; ofMeter: number[] }>();
	private lineCount = 0;

	constructor(private readonly azure: AzureDetail) {}

	async addAll(batches: Batches): Promise<this> {
		for await (const batch of batches) for (const { text } of batch) this.add(text);
		if (!this.owners.seenColumns.has('CustomerId')) throw missingColumn('CustomerId', 'a bill');
		return this;
	}

	/** Only now is it known which parties are one customer. */
	byOwner(): Map<Party, Charge[]> {
		const parties = groupBy(this.charges.keys(), (party) => this.owners.ownerOf(party));
		return new Map(
			[...parties].map(([owner, own]) => [
				owner,
				own.flatMap((party) => [...(this.charges.get(party)?.values() ?? [])]),
			]),
		);
	}

	/** For checking against the invoice's total. */
	totals(): Row[] {
		return [...this.sums].map(([currency, { lineCount, taxTotal, total }]) => ({
			currency,
			lineCount,
			taxTotal: taxTotal.toNumber(),
			total: total.toNumber(),
		}));
	}

	private add(line: string): void {
		this.lineCount++;
		const fields = this.reader.read(line);
		const { names, values } = fields;
		const { at, ofMeter } = this.positions.get(names) ?? this.locate(names);
		const cell = (column: string): string => textOf(values[at[column]]).trim();

		let spelling = '';
		for (const position of ofMeter) spelling += `${values[position]},`;
		const meter = this.meters.get(spelling) ?? this.learnMeter(spelling, cell);
		const party = this.owners.note(fields);
		const charges = this.charges.get(party) ?? new Map<string, Charge>();
		if (charges.size === 0) this.charges.set(party, charges);
		const charge =
			meter.facts.kind === 'azure'
				? this.usageOf(charges, meter, cell)
				: this.chargeOf(charges, cell);

		meter.sums.lineCount++;
		if (!charge.cost.add(cell('Subtotal'))) throw this.unreadable('Subtotal', cell);
		if (!meter.sums.taxTotal.add(cell('TaxTotal'))) throw this.unreadable('TaxTotal', cell);
		if (!meter.sums.total.add(cell('Total'))) throw this.unreadable('Total', cell);
	}

	private learnMeter(spelling: string, cell: (column: string) => string): Meter {
		const facts = parseCharge((column) => detached(cell(column)));
		const { currency, earnedCredit, sku, name, from, product } = facts;
		if (!currency) throw this.unreadable('Currency', cell);
		const { namesProduct, periodOf, byService } = this.azure;
		const key = JSON.stringify([
			currency,
			earnedCredit,
			periodOf(from),
			namesProduct(sku, name) && [sku, name],
			byService && product,
		]);
		const sums = this.sums.get(currency) ?? {
			lineCount: 0,
			taxTotal: new DecimalSum(),
			total: new DecimalSum(),
		};
		this.sums.set(currency, sums);
		const meter = { facts, key, sums };
		this.meters.set(detached(spelling), meter);
		return meter;
	}

	private usageOf(charges: Map<string, Charge>, { facts, key }: Meter, cell: Cells): Charge {
		const fullKey = key + cell('SubscriptionId');
		const charge =
			charges.get(fullKey) ??
			this.open(
				charges,
				fullKey,
				parseCharge((column) => detached(cell(column))),
			);
		const { from, to } = facts;
		if (from && !(charge.from && charge.from < from)) charge.from = from;
		if (to && !(charge.to && charge.to > to)) charge.to = to;
		return charge;
	}

	private chargeOf(charges: Map<string, Charge>, cell: (column: string) => string): Charge {
		const key = JSON.stringify(parseCharge(cell));
		// Parsed anew, its texts keep no chunk of the download alive.
		const charge = charges.get(key) ?? this.open(charges, key, JSON.parse(key) as ChargeFacts);
		if (!charge.seats) return charge;
		const [reference, known] = [
			referenceIn(cell('ReferenceId')),
			this.references.get(charge) ?? new Set<string>(),
		];
		if (!reference || !known.has(reference)) charge.count++;
		this.references.set(charge, known.add(detached(reference)));
		return charge;
	}

	private open(charges: Map<string, Charge>, key: string, facts: ChargeFacts): Charge {
		const charge = { ...facts, cost: new DecimalSum(), count: 0 };
		charges.set(detached(key), charge);
		return charge;
	}

	private unreadable(column: string, cell: (column: string) => string): Problem {
		return new Problem(
			`Line ${this.lineCount} has a '${column}' that cannot be read: ${quote(cell(column))}`,
			'No bills are returned, because they would be wrong. See the line with Get Billed.',
		);
	}

	private locate(names: string[]): { at: Positions; ofMeter: number[] } {
		const at = Object.fromEntries(COLUMNS.map((column) => [column, positionOf(names, column)]));
		const missing = NEEDED.find((column) => at[column] < 0);
		if (missing) throw missingColumn(missing, 'a bill');
		const positions = { at, ofMeter: METER_COLUMNS.map((column) => at[column]) };
		this.positions.set(names, positions);
		return positions;
	}
}
