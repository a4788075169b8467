import { Money } from '../../../../plumbing/common/money';
import { Problem, quote } from '../../../../plumbing/common/problem';
import { oneLine } from '../../../../plumbing/common/text';
import type { Batches, Line } from '../../lines/line';
import { OWNER_COLUMNS } from '../../lines/owners';
import { COLUMNS, requireReconciliation } from './headings';
import type { Answers } from './notation';
import type { Question } from './spellings';
import { TableReader, type Table } from './table';

/** JSON Lines, which need no reading by a notation. */
export interface LineFile extends Pick<Table, 'name' | 'placeOf'> {
	lines(): Batches;
}

const SUM_LABEL =
	/(^|\s)(totals?|sub-?total|sum|summe|gesamt\w*|\w*ergebnis|totaal|totale|somme|summa):?$/i;
const OF_A_CHARGE = ['ChargeType', 'ProductId', 'SkuName', 'ProductName', 'SubscriptionId'];

/** It charges for nothing, where lines say what they charge for. Otherwise only its label or its amount shows it. */
function isSumRow(line: Line, sumAbove: Money): boolean {
	const isLabel = (column: string): boolean => SUM_LABEL.test(line.text(column));
	if (OF_A_CHARGE.some((column) => line.text(column) && !isLabel(column))) return false;
	if (line.nameOf('ChargeType') || [...OWNER_COLUMNS, ...OF_A_CHARGE].some(isLabel)) return true;
	return (
		!OWNER_COLUMNS.some((column) => line.text(column)) &&
		line.figure('Subtotal')?.compare(sumAbove) === 0
	);
}

function markOf(line: Line): string {
	const texts = [...OWNER_COLUMNS, 'SubscriptionId', 'SkuName', 'ReferenceId'].map((one) =>
		line.text(one),
	);
	return JSON.stringify([texts, line.day('ChargeStartDate'), line.figure('Subtotal')]);
}

/** The lines of a partner's own files or items, which must be those of one invoice, each of them once. */
export class OwnLines {
	/** These two are known once the lines are read. */
	invoiceId?: string;
	/** Those that every file has. */
	readonly columns = new Set(COLUMNS);
	private readonly readers = new Map<Table | LineFile, TableReader>();
	private readonly fingerprints = new Map<string, string>();

	constructor(
		private readonly sources: Array<Table | LineFile>,
		chosen: Answers,
	) {
		for (const source of sources)
			if ('rows' in source) this.readers.set(source, new TableReader(source, chosen));
	}

	async *read(): Batches {
		for (const source of this.sources) {
			const reader = this.readers.get(source);
			const lines = reader?.lines(async (question) => await this.settle(reader, question));
			yield* this.checked(source, lines ?? (source as LineFile).lines());
		}
	}

	/** A file for one customer may be too short to show what the invoice's other files do. */
	private async settle(reader: TableReader, question: Question): Promise<void> {
		for (const other of new Set([reader, ...this.readers.values()])) {
			if (reader.notation.knows(question)) return;
			if (!other.notation.knows(question)) await other.survey(question);
			reader.notation.learnFrom(other.notation, question);
		}
	}

	private async *checked(source: Table | LineFile, batches: Batches): Batches {
		let [count, sum] = [0, Money.ZERO];
		let first: Line | undefined;
		let last: Line | undefined;
		for await (const batch of batches) {
			for (const line of batch) {
				line.number ||= count + 1;
				if (count++ === 0) this.noteColumns((first = line), source);
				sum = sum.plus(this.amountOf(line, sum, source));
				this.noteInvoice((last = line), source);
			}
			if (batch.length > 0) yield batch;
		}
		if (!first || !last)
			throw new Problem(
				`There are no lines in ${source.name}`,
				'Use the whole reconciliation file.',
			);
		const fingerprint = JSON.stringify([count, sum, markOf(first), markOf(last)]);
		const twin = this.fingerprints.get(fingerprint);
		if (twin)
			throw new Problem(
				`The same lines are in ${twin} and in ${source.name}, and would be billed twice`,
				'Give each file once.',
			);
		this.fingerprints.set(fingerprint, source.name);
	}

	private noteColumns(line: Line, source: Table | LineFile): void {
		if ('lines' in source) return requireReconciliation(Object.keys(line.cells), source.name);
		for (const column of this.columns) if (!line.nameOf(column)) this.columns.delete(column);
	}

	private amountOf(line: Line, sumAbove: Money, source: Table | LineFile): Money {
		if ('rows' in source && isSumRow(line, sumAbove))
			throw new Problem(
				`There is a row of sums or a remark in ${source.placeOf(line.number)}, which would be billed as a line`,
				'Delete that row.',
			);
		const [amount, currency] = [line.figure('Subtotal'), line.text('Currency')];
		if (amount && /^[a-z]{3}$/i.test(currency)) return amount;
		const [column, cure] = amount
			? ['Currency', 'Write its three letters, e.g. EUR.']
			: ['Subtotal', 'Fill it in.'];
		throw new Problem(
			`The '${column}' in ${source.placeOf(line.number)} is ${line.text(column) ? quote(line.text(column)) : 'empty'}`,
			`${cure} If that is a row of sums, delete it.`,
		);
	}

	private noteInvoice(line: Line, source: Table | LineFile): void {
		const written = line.text('InvoiceNumber');
		if (!written || written === this.invoiceId) return;
		const invoiceId = oneLine(written).toUpperCase();
		if ((this.invoiceId ??= invoiceId) === invoiceId) return;
		throw new Problem(
			`The lines are of two invoices: ${source.placeOf(line.number)} has ${quote(invoiceId)}, and earlier ones have ${quote(this.invoiceId)}`,
			'Price each invoice in a run of its own.',
		);
	}
}
