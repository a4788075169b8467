import { cell, holdsAmounts, textCell, type CsvDialect } from './csvCells';
import { LINE_END, Sheet } from './csvSheet';
import { plainStore, zippedStore } from './csvStores';
import { customerIdIn, missingColumn, type Batches } from './lines';
import type { Part } from './parts';
import { positionOf, RawFieldReader, textOf } from './rawFields';

const MEGABYTE = 1024 * 1024;
const BYTE_ORDER_MARK = '\ufeff';
/** Excel's sheet has 1,048,576 rows, and one is the header. n8n holds a whole file in memory. */
const PART_LIMITS = { rows: 1_048_575, bytes: 100 * MEGABYTE };
/** The rows that wait to be stored, shared among the files under way. */
const PENDING = { inAll: 8 * MEGABYTE, leastAFile: 8 * 1024, mostAFile: 48 * 1024 };

export interface CsvPart extends Part {
	/** From 1, for each customer if they have files of their own. */
	part: number;
	customer?: { customerId: string | null; customerName: string | null };
}

interface Shape {
	columns: number[];
	isAmount: boolean[];
	customerId: number;
	customerName: number;
}

interface Output extends Pick<CsvPart, 'part' | 'customer'> {
	sheet: Sheet;
}

/** Every column that any line has had, in the order of their first appearance. */
class Header {
	readonly names: string[] = [];
	hasCustomerId = false;
	private readonly shapes = new WeakMap<string[], Shape>();

	shapeOf(names: string[]): Shape {
		const known = this.shapes.get(names);
		if (known) return known;
		const shape = {
			columns: names.map((name) =>
				this.names.includes(name) ? this.names.indexOf(name) : this.names.push(name) - 1,
			),
			isAmount: names.map(holdsAmounts),
			customerId: positionOf(names, 'CustomerId'),
			customerName: positionOf(names, 'CustomerName'),
		};
		this.hasCustomerId ||= shape.customerId >= 0;
		this.shapes.set(names, shape);
		return shape;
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
	const [reader, header, outputs] = [new RawFieldReader(), new Header(), new Map<string, Output>()];
	const store = perCustomer ? zippedStore : plainStore(limits.bytes + 4 * MEGABYTE);
	// One buffer serves all parts. Its pages cost no memory until they are written.
	let buffer = Buffer.alloc(0);
	const allocate = (size: number): Buffer =>
		size <= buffer.length
			? buffer
			: (buffer = Buffer.allocUnsafe(Math.max(size, limits.bytes + MEGABYTE)));

	async function finish(output: Output): Promise<CsvPart> {
		if (perCustomer && !header.hasCustomerId)
			throw missingColumn('CustomerId', 'a file for each customer');
		const { sheet, customer } = output;
		output.sheet = new Sheet(store);
		const { names } = header;
		const firstRow = BYTE_ORDER_MARK + names.map(textCell).join(separator) + LINE_END;
		const bytes = await sheet.toBytes(
			{ header: firstRow, width: names.length, separator },
			allocate,
		);
		return { bytes, lineCount: sheet.rowCount, part: ++output.part, customer };
	}

	function outputFor(values: string[], shape: Shape): Output {
		const id = perCustomer ? customerIdIn(textOf(values[shape.customerId])) : '';
		const output = outputs.get(id) ?? { sheet: new Sheet(store), part: 0 };
		outputs.set(id, output);
		if (perCustomer && !output.customer?.customerName)
			output.customer = {
				customerId: id || null,
				customerName: textOf(values[shape.customerName]) || null,
			};
		return output;
	}

	for await (const batch of batches) {
		for (const { text } of batch) {
			const { names, values } = reader.read(text);
			const shape = header.shapeOf(names);
			const cells = Array<string>(header.names.length).fill('');
			values.forEach(
				(value, index) =>
					(cells[shape.columns[index]] = cell(value, shape.isAmount[index], dialect)),
			);

			const output = outputFor(values, shape);
			const { sheet } = output;
			if (!sheet.accepts(cells.length)) await sheet.seal();
			sheet.add(cells.join(separator), cells.length);
			const share = Math.max(
				PENDING.leastAFile,
				Math.min(PENDING.mostAFile, PENDING.inAll / outputs.size),
			);
			if (sheet.rowCount >= limits.rows || sheet.size >= limits.bytes) yield await finish(output);
			else if (sheet.pendingSize >= share) await sheet.seal();
		}
	}
	for (const output of outputs.values()) if (output.sheet.rowCount > 0) yield await finish(output);
}
