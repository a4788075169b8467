import { missingColumn, type Batches, type Line } from '../lines/line';
import { Owners, type OwnerFields, type Party } from '../lines/owners';
import { holdsAmounts, isNumeric, numberCell, textCell, type CsvDialect } from './cells';
import { LINE_END, Sheet } from './sheet';
import { plainStore, zippedStore } from './stores';

const MEGABYTE = 1024 * 1024;
const BYTE_ORDER_MARK = '\ufeff';
/** Excel's sheet has 1,048,576 rows, and one is the header. n8n holds a whole file in memory. */
const PART_LIMITS = { rows: 1_048_575, bytes: 100 * MEGABYTE };
/** The rows that wait to be stored, shared among the files under way. */
const PENDING = { inAll: 8 * MEGABYTE, leastAFile: 8 * 1024, mostAFile: 48 * 1024 };

export interface CsvPart {
	/** Valid only until the next part is asked for: one buffer serves them all. */
	bytes: Buffer;
	lineCount: number;
	/** From 1, for each customer if they have files of their own. */
	part: number;
	customer?: OwnerFields;
}

/** Every column that any line has had, in the order of their first appearance. */
class Header {
	readonly names: string[] = [];
	private readonly columns = new Map<string, { index: number; isAmount: boolean }>();

	cellsOf(line: Line, dialect: CsvDialect): string[] {
		const cells = Array<string>(this.names.length).fill('');
		const values = Object.values(line.cells);
		Object.keys(line.cells).forEach((name, place) => {
			const { index, isAmount } = this.columns.get(name) ?? this.add(name);
			const value = values[place];
			const text = typeof value === 'string' ? value : line.written(name);
			const isNumber = typeof value === 'number' || (isAmount && isNumeric(text));
			cells[index] = text && (isNumber ? numberCell(text, dialect) : textCell(text));
		});
		return cells;
	}

	private add(name: string): { index: number; isAmount: boolean } {
		const column = { index: this.names.push(name) - 1, isAmount: holdsAmounts(name) };
		this.columns.set(name, column);
		return column;
	}
}

/** CSV files that a spreadsheet opens, with Microsoft's column names and digits. */
export async function* intoCsv(
	batches: Batches,
	{
		dialect,
		perCustomer,
		limits = PART_LIMITS,
	}: { dialect: CsvDialect; perCustomer: boolean; limits?: typeof PART_LIMITS },
): AsyncGenerator<CsvPart> {
	const { separator } = dialect;
	const [header, owners] = [new Header(), new Owners()];
	const sheets = new Map<Party | undefined, Sheet>();
	/** Full files whose owner a later line can still change. */
	const waiting: Array<[Party, Sheet]> = [];
	const parts = new Map<Party | undefined, number>();
	const ownerOf = (party?: Party): Party | undefined => party && owners.ownerOf(party);
	const store = perCustomer ? zippedStore : plainStore(limits.bytes + 4 * MEGABYTE);
	// One buffer serves all parts. Its pages cost no memory until they are written.
	let buffer = Buffer.alloc(0);
	const allocate = (size: number): Buffer =>
		size <= buffer.length
			? buffer
			: (buffer = Buffer.allocUnsafe(Math.max(size, limits.bytes + MEGABYTE)));

	async function finish(party: Party | undefined, sheet: Sheet): Promise<CsvPart> {
		if (perCustomer && !owners.seenColumns.has('CustomerId'))
			throw missingColumn('CustomerId', 'a file for each customer');
		const owner = ownerOf(party);
		const part = (parts.get(owner) ?? 0) + 1;
		parts.set(owner, part);
		const { names } = header;
		const firstRow = BYTE_ORDER_MARK + names.map(textCell).join(separator) + LINE_END;
		const bytes = await sheet.toBytes(
			{ header: firstRow, width: names.length, separator },
			allocate,
		);
		return { bytes, lineCount: sheet.rowCount, part, customer: owner && owners.describe(owner) };
	}

	for await (const batch of batches) {
		for (const line of batch) {
			const cells = header.cellsOf(line, dialect);
			const party = perCustomer ? owners.note(line) : undefined;
			const sheet = sheets.get(party) ?? new Sheet(store);
			sheets.set(party, sheet);
			if (!sheet.accepts(cells.length)) await sheet.seal();
			sheet.add(cells.join(separator), cells.length);
			const share = Math.max(
				PENDING.leastAFile,
				Math.min(PENDING.mostAFile, PENDING.inAll / sheets.size),
			);
			if (sheet.rowCount >= limits.rows || sheet.size >= limits.bytes) {
				sheets.delete(party);
				if (!party || party.isTenantId) yield await finish(party, sheet);
				else {
					await sheet.seal();
					waiting.push([party, sheet]);
				}
			} else if (sheet.pendingSize >= share) await sheet.seal();
		}
	}
	// Only now is it known which parties are one customer.
	for (const [party, sheet] of sheets) {
		const ofOwner = sheets.get(ownerOf(party));
		if (!ofOwner || ofOwner === sheet || ofOwner.rowCount + sheet.rowCount > limits.rows) continue;
		await ofOwner.append(sheet);
		sheets.delete(party);
	}
	for (const [party, sheet] of [...waiting, ...sheets]) yield await finish(party, sheet);
}
