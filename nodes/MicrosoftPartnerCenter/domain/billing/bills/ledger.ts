import { groupBy } from '../../../plumbing/common/groupBy';
import { isBlank, type Row } from '../../../plumbing/common/json';
import { Money } from '../../../plumbing/common/money';
import { Problem, quote } from '../../../plumbing/common/problem';
import { lettersOf } from '../../../plumbing/common/text';
import { headingKey } from '../../../plumbing/input/headings';
import { asInvoiceId } from '../../../plumbing/input/ids';
import { keyOfBill } from './payers';
import { cannotBe, readMoney } from './rules/cells';
import { plainCell, readEachRow } from './userRows';

const COLUMNS = ['billId', 'invoiceId', 'payer', 'currency', 'price', 'state'] as const;
const NEEDED = "Each row needs 'invoiceId', 'payer', 'currency' and 'price', as the bill has them.";

interface Entry {
	invoiceId: string;
	payer: string;
	currency: string;
	price: Money;
	isBegun: boolean;
}

/** What the ledger has of one payer in one currency. */
export interface Billed {
	payer: string;
	currency: string;
	sum: Money;
	invoiceIds: string[];
	/** Bookings that were begun and not confirmed. */
	open: Entry[];
}

export const comparableInvoiceId = (id: string): string => (asInvoiceId(id) ?? id).toUpperCase();

export const ledgerColumnOf = (heading: string): (typeof COLUMNS)[number] | undefined =>
	COLUMNS.find((one) => one.toLowerCase() === headingKey(heading));

function entriesOf(row: Row, invoiceIds: string[]): Entry[] {
	const cells: Partial<Record<(typeof COLUMNS)[number], string | number>> = {};
	for (const [heading, value] of Object.entries(row)) {
		const column = ledgerColumnOf(heading);
		if (column && !isBlank(value)) cells[column] = plainCell(value, column);
	}
	const isEmpty = Object.entries(row).every(
		([heading, value]) => /^(id|row_number|\w+edAt)$/.test(heading) || isBlank(value),
	);
	const invoiceId = comparableInvoiceId(String(cells.invoiceId ?? ''));
	if (isEmpty || (invoiceId && !invoiceIds.includes(invoiceId))) return [];
	const missing = (['invoiceId', 'payer', 'currency', 'price'] as const).find(
		(one) => !(one in cells),
	);
	if (missing) throw new Problem(`it has no '${missing}'`, NEEDED);
	// A row without a state counts as booked, and nobody would hear of its open booking.
	const misplaced = Object.keys(row).find((heading) => lettersOf(row[heading]) === 'begun');
	if (misplaced && cells.state === undefined)
		throw new Problem(
			`it has begun in the column ${quote(misplaced)}, and no 'state'`,
			"Call that column 'state'.",
		);
	const [currency, state] = [
		String(cells.currency).toUpperCase(),
		String(cells.state ?? 'booked').toLowerCase(),
	];
	if (!/^[A-Z]{3}$/.test(currency)) throw cannotBe('currency', cells.currency, NEEDED);
	if (!['begun', 'booked'].includes(state))
		throw cannotBe('state', cells.state, 'Write begun or booked.');
	const { amount } = readMoney(cells.price, 'price', { least: -Infinity, most: Infinity });
	return [
		{ invoiceId, payer: String(cells.payer), currency, price: amount, isBegun: state === 'begun' },
	];
}

/** A row that says `booked` confirms the one that says `begun` of the same bill, and takes its place. */
function billedOf(entries: Entry[]): Billed {
	const booked = entries.filter(({ isBegun }) => !isBegun);
	const begun = entries.filter(
		({ isBegun, invoiceId }) => isBegun && booked.every((one) => one.invoiceId !== invoiceId),
	);
	const open = [...new Map(begun.map((entry) => [entry.invoiceId, entry])).values()];
	const [{ payer, currency }] = entries;
	return {
		payer,
		currency,
		sum: Money.sum([...booked, ...open].map(({ price }) => price)),
		invoiceIds: [...new Set(entries.map(({ invoiceId }) => invoiceId))].sort(),
		open,
	};
}

/** Only the rows of these invoices count, so that last month's equal bill is never taken for this one. */
export async function readLedger(rows: Row[], invoiceIds: string[]): Promise<Map<string, Billed>> {
	const counted = invoiceIds.map(comparableInvoiceId);
	const entries = await readEachRow(rows, "The entry of 'Already Billed'", (row) =>
		entriesOf(row, counted),
	);
	return new Map([...groupBy(entries, keyOfBill)].map(([key, own]) => [key, billedOf(own)]));
}
