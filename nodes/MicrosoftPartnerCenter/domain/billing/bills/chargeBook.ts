import { groupBy } from '../../../plumbing/common/groupBy';
import { inOrder } from '../../../plumbing/common/inOrder';
import type { Row } from '../../../plumbing/common/json';
import { asRow, parseJson } from '../../../plumbing/common/json';
import { Problem, quote } from '../../../plumbing/common/problem';
import { detached } from '../../../plumbing/common/text';
import { DecimalSum } from '../decimalSum';
import { WHY_NO_LINES } from '../sources/exportJob';
import type { Batches, Files } from '../lines';
import { missingColumn } from '../lines';
import type { Party } from '../lines/owners';
import { OWNER_COLUMNS, Owners } from '../lines/owners';
import type { RawFields } from '../rawFields';
import { byShape, positionOf, positionsOf, RawFieldReader, textOf } from '../rawFields';
import type { Charge, ProductFacts } from './charge';
import {
	newCharge,
	parseProduct,
	parseSubscription,
	PRODUCT_COLUMNS,
	SUBSCRIPTION_COLUMNS,
} from './charge';
import { Spellings } from './spellings';

const AMOUNTS = ['Subtotal', 'TaxTotal', 'Total'];
const BUNDLES = {
	product: PRODUCT_COLUMNS,
	plan: [...OWNER_COLUMNS, 'SubscriptionId', 'SubscriptionDescription'],
};
const ALL_COLUMNS = [
	...OWNER_COLUMNS,
	...PRODUCT_COLUMNS,
	...SUBSCRIPTION_COLUMNS,
	...AMOUNTS,
	'ReferenceId',
];
const NEEDED = ['Currency', 'ChargeType', ...AMOUNTS];
const REMEMBERED_SPELLINGS = 30_000;
/** The unzipper works on another thread, 16 kB at a time, and one file alone leaves this one waiting for it. */
export const FILES_AT_A_TIME = 16;

/** What keeps Azure's lines apart. All else about them is added up, or a million meters would be a million charges. */
export interface AzureDetail {
	namesProduct: (sku: string, name: string) => boolean;
	/** Days with one answer have the same rules. */
	periodOf: (day?: string) => number;
	byService: boolean;
}

interface Sums {
	lineCount: number;
	taxTotal: DecimalSum;
	total: DecimalSum;
}

interface Product {
	facts: ProductFacts;
	/** Lines of one subscription with one key are one charge. It is short, as every charge repeats it. */
	key: number;
	sums: Sums;
}

/** How far a file was read. It ends at a line that has an unreadable cell. */
interface FileResult {
	lineCount: number;
	unreadable?: { column: string; text: string };
}

/** A `ReferenceId` is a text, or JSON with an id. */
function referenceIn(text: string): string {
	const { id } = asRow(text.startsWith('{') && parseJson(text));
	return typeof id === 'string' ? id : text;
}

function locate(names: string[]): Map<string, number> {
	const missing = NEEDED.find((column) => positionOf(names, column) < 0);
	if (missing) throw missingColumn(missing, 'a bill');
	return new Map(ALL_COLUMNS.map((column) => [column, positionOf(names, column)]));
}

/** Adds an invoice's lines up while they stream, to one charge for all that a bill need not tell apart. */
export class ChargeBook {
	readonly owners = new Owners();
	private readonly charges = new Map<Party, Map<string, Charge>>();
	private readonly references = new Map<Charge, Set<string>>();
	private readonly sums = new Map<string, Sums>();
	private readonly products = new Spellings<Product>(REMEMBERED_SPELLINGS);
	private readonly productKeys = new Map<string, number>();
	/** The charges of each Azure plan, by their product's key. */
	private readonly plans = new Spellings<Map<number, Charge>>(REMEMBERED_SPELLINGS);
	/** Most lines are Azure's, of a product and a plan that came before, and need no other reading. */
	private readonly quickReader = RawFieldReader.of(AMOUNTS, BUNDLES);
	private readonly fullReader = RawFieldReader.of(ALL_COLUMNS);
	private readonly quickPositions = byShape((names) => ({
		product: positionsOf(names, 'product'),
		plan: positionsOf(names, 'plan'),
		amounts: AMOUNTS.map((column) => positionOf(names, column)),
	}));
	private readonly fullPositions = byShape(locate);
	private isClosed = false;

	constructor(private readonly azure: AzureDetail) {}

	/** The order of lines changes no bill, so several files are read at once. */
	async addAll(files: Files): Promise<this> {
		// After a failure, the other files would be fetched to their ends for nothing.
		const linesRead = await this.addFiles(files).finally(() => (this.isClosed = true));
		// Otherwise a workflow would end green and bill nobody.
		if (linesRead === 0) throw new Problem("The invoice's export has no lines", WHY_NO_LINES);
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

	private async addFiles(files: Files): Promise<number> {
		let linesRead = 0;
		const results = inOrder(files, FILES_AT_A_TIME, async (file) => await this.addFile(file));
		for await (const { lineCount, unreadable } of results) {
			linesRead += lineCount;
			if (unreadable)
				throw new Problem(
					`Line ${linesRead} has a '${unreadable.column}' that cannot be read: ${quote(unreadable.text)}`,
					'No bills are returned, because they would be wrong. See the line with Get Billed.',
				);
		}
		return linesRead;
	}

	private async addFile(file: Batches): Promise<FileResult> {
		let lineCount = 0;
		for await (const batch of file) {
			if (this.isClosed) break;
			for (const line of batch) {
				lineCount++;
				const column = this.add(line.text);
				if (!column) continue;
				const text = this.cellsOf(this.fullReader.read(line.text))(column);
				return { lineCount, unreadable: { column, text } };
			}
		}
		return { lineCount };
	}

	/** Gives the column that cannot be read, if there is one. */
	private add(line: string): string | undefined {
		const { names, values } = this.quickReader.read(line);
		const at = this.quickPositions(names);
		const product =
			this.products.get(values, at.product) ??
			this.products.set(values, at.product, this.productOf(this.fullReader.read(line)));
		if (!product.facts.currency) return 'Currency';
		const charge =
			product.facts.kind === 'azure'
				? this.usageOf(
						line,
						product,
						this.plans.get(values, at.plan) ?? this.plans.set(values, at.plan, new Map()),
					)
				: this.purchaseOf(this.fullReader.read(line), product);

		product.sums.lineCount++;
		const sums = [charge.cost, product.sums.taxTotal, product.sums.total];
		for (let index = 0; index < AMOUNTS.length; index++)
			if (!sums[index].add(textOf(values[at.amounts[index]]).trim())) return AMOUNTS[index];
		return undefined;
	}

	private productOf(fields: RawFields): Product {
		const cell = this.cellsOf(fields);
		const facts = parseProduct((column) => detached(cell(column)));
		const { kind, currency, earnedCredit, sku, name, from, product } = facts;
		const { namesProduct, periodOf, byService } = this.azure;
		const meaning = JSON.stringify(
			kind === 'azure'
				? [
						currency,
						earnedCredit,
						periodOf(from),
						namesProduct(sku, name) && [sku, name],
						byService && product,
					]
				: Object.values(facts),
		);
		const key = this.productKeys.get(meaning) ?? this.productKeys.size;
		this.productKeys.set(meaning, key);
		const sums = this.sums.get(currency) ?? {
			lineCount: 0,
			taxTotal: new DecimalSum(),
			total: new DecimalSum(),
		};
		this.sums.set(currency, sums);
		return { facts, key, sums };
	}

	private usageOf(line: string, product: Product, plan: Map<number, Charge>): Charge {
		let charge = plan.get(product.key);
		if (!charge)
			plan.set(product.key, (charge = this.chargeOf(this.fullReader.read(line), product)));
		const { from, to } = product.facts;
		if (from && !(charge.from && charge.from < from)) charge.from = from;
		if (to && !(charge.to && charge.to > to)) charge.to = to;
		return charge;
	}

	private purchaseOf(fields: RawFields, product: Product): Charge {
		const charge = this.chargeOf(fields, product);
		if (!charge.seats) return charge;
		const reference = referenceIn(this.cellsOf(fields)('ReferenceId'));
		const known = this.references.get(charge) ?? new Set<string>();
		if (!reference || !known.has(reference)) charge.count++;
		this.references.set(charge, known.add(detached(reference)));
		return charge;
	}

	private chargeOf(fields: RawFields, { facts, key }: Product): Charge {
		const party = this.owners.note(fields);
		const charges = this.charges.get(party) ?? new Map<string, Charge>();
		const own = parseSubscription(this.cellsOf(fields), facts.kind);
		const fullKey = JSON.stringify([
			key,
			own.subscriptionId,
			own.subscriptionName,
			own.termMonths,
			Object.values(own.seats ?? {}),
		]);
		const charge = charges.get(fullKey) ?? newCharge(facts, own);
		this.charges.set(party, charges.set(fullKey, charge));
		return charge;
	}

	private cellsOf({ names, values }: RawFields): (column: string) => string {
		const positions = this.fullPositions(names);
		return (column) => textOf(values[positions.get(column) ?? -1]).trim();
	}
}
