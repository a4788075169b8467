import type { ApiClient, ApiRequest } from '../../plumbing/api/client';
import { allRows } from '../../plumbing/api/paging';
import { asRows, asText, type Row } from '../../plumbing/common/json';
import { attempt, unwrap } from '../../plumbing/common/problem';
import { lettersOf } from '../../plumbing/common/text';
import { route } from '../../plumbing/common/urls';
import { parseTimestamp, type DateRange } from '../../plumbing/input/dates';
import { asInvoiceId } from '../../plumbing/input/ids';
import { asNumber } from '../../plumbing/input/numbers';

const PAGE_SIZE = 200;

/** What Partner Center says of an invoice. What it leaves out or garbles is undefined. */
export interface Invoice {
	/** As it came, for the output. */
	row: Row;
	id?: string;
	day?: string;
	total?: number;
	/** A rebill voids the first invoice, and issues one that replaces it. */
	isVoid: boolean;
	isAdjustment: boolean;
	replacesInvoiceId?: string;
	amendments: Invoice[];
}

export function parseInvoice(row: Row, voidedId?: string): Invoice {
	const [id, type] = [asText(row.id), lettersOf(row.documentType)];
	const isVoid = type === 'voidnote';
	return {
		row,
		id,
		day: parseTimestamp(row.invoiceDate)?.toISODate(),
		total: asNumber(row.totalCharges),
		isVoid,
		isAdjustment: type === 'adjustmentnote',
		replacesInvoiceId: asText(row.amendsOf) ?? voidedId,
		amendments: asRows(row.amendments).map((one) => parseInvoice(one, isVoid ? id : undefined)),
	};
}

export function invoiceRow({ row, isVoid, replacesInvoiceId, amendments }: Invoice): Row {
	return {
		...row,
		...(amendments.length > 0 && { amendments: amendments.map(invoiceRow) }),
		isVoid,
		replacesInvoiceId: replacesInvoiceId ?? null,
	};
}

/** The filter's date format is undocumented. New Year's Day reads the same in every plausible one. */
function yearBound(year: number, operator: string): Row {
	return { Field: 'InvoiceDate', Value: `01/01/${year}`, Operator: operator };
}

export function invoicesRequest({ from, to }: DateRange = {}): ApiRequest {
	const lower = from && yearBound(from.year, 'greater_than_or_equals');
	const upper = to && yearBound(to.year + 1, 'less_than_or_equals');
	const filter =
		lower && upper ? { LeftFilter: lower, RightFilter: upper, Operator: 'and' } : (lower ?? upper);
	return {
		path: '/v1/invoices',
		query: { size: PAGE_SIZE, offset: 0, filter: filter && JSON.stringify(filter) },
	};
}

/** A voided invoice's replacement is listed only inside it. */
export function withAmendments(invoice: Invoice): Invoice[] {
	return [invoice, ...invoice.amendments.flatMap(withAmendments)];
}

/** An invoice is dated with a day, not an instant, so calendar days are compared. */
function isDatedWithin({ day }: Invoice, { from, to }: DateRange): boolean {
	return !day || (day >= (from?.toISODate() ?? day) && day <= (to?.toISODate() ?? day));
}

export async function* listInvoices(client: ApiClient, range: DateRange): AsyncGenerator<Invoice> {
	// New-commerce invoices ignore `size` and `offset`, so each page can bring them again.
	const seen = new Set<string>();
	for await (const row of allRows(client, invoicesRequest(range))) {
		const key = JSON.stringify([row.id, row.invoiceType, row.documentType]);
		const invoice = parseInvoice(row);
		if (!seen.has(key) && withAmendments(invoice).some((one) => isDatedWithin(one, range)))
			yield invoice;
		seen.add(key);
	}
}

async function findAmendment(client: ApiClient, invoiceId: string): Promise<Invoice | undefined> {
	for await (const { amendments } of listInvoices(client, {})) {
		const found = amendments
			.flatMap(withAmendments)
			.find(({ id = '' }) => asInvoiceId(id) === invoiceId);
		if (found) return found;
	}
	return undefined;
}

/** A replacement is documented only as an entry of the list, so its own route may lack it, or what it replaces. */
export async function getInvoice(client: ApiClient, invoiceId: string): Promise<Invoice> {
	const read = await attempt(async () =>
		parseInvoice(await client.row({ path: route`/v1/invoices/${invoiceId}` })),
	);
	if (read.ok) {
		const invoice = read.value;
		if (!invoice.isAdjustment || invoice.replacesInvoiceId) return invoice;
		return {
			...invoice,
			replacesInvoiceId: (await findAmendment(client, invoiceId))?.replacesInvoiceId,
		};
	}
	const listed =
		read.problem.facts.status === 404 &&
		(await attempt(async () => await findAmendment(client, invoiceId)));
	return (listed && listed.ok && listed.value) || unwrap(read);
}

/** A replacement can be replaced in turn, and then names only the last. So the list is asked for all that are linked. */
export async function replacedBy(
	client: ApiClient,
	invoiceId: string,
	{ replacesInvoiceId }: Invoice,
): Promise<string[]> {
	if (!replacesInvoiceId) return [];
	const links = [[invoiceId, replacesInvoiceId]];
	for await (const listed of listInvoices(client, {}))
		for (const one of withAmendments(listed))
			if (one.id && one.replacesInvoiceId) links.push([one.id, one.replacesInvoiceId]);
	const pairs = links.map((pair) => pair.map((id) => asInvoiceId(id) ?? id));
	// A set's loop also visits what is added to it meanwhile.
	const linked = new Set([invoiceId]);
	for (const id of linked)
		for (const pair of pairs) if (pair.includes(id)) for (const other of pair) linked.add(other);
	return [...linked].slice(1).sort();
}
