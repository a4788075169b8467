import type { ApiClient, ApiRequest } from '../api/client';
import { allRows } from '../api/paging';
import { asRows, type Row } from '../common/json';
import { route } from '../common/urls';
import { parseTimestamp, type DateRange } from '../input/dates';

const PAGE_SIZE = 200;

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
export function withAmendments(invoice: Row): Row[] {
	return [invoice, ...asRows(invoice.amendments)];
}

/** An invoice is dated with a day, not an instant, so calendar days are compared. */
function isDatedWithin(invoice: Row, { from, to }: DateRange): boolean {
	const day = parseTimestamp(invoice.invoiceDate)?.toISODate();
	return !day || (day >= (from?.toISODate() ?? day) && day <= (to?.toISODate() ?? day));
}

export async function* listInvoices(client: ApiClient, range: DateRange): AsyncGenerator<Row> {
	// New-commerce invoices ignore `size` and `offset`, so each page can bring them again.
	const seen = new Set<string>();
	for await (const invoice of allRows(client, invoicesRequest(range))) {
		const key = JSON.stringify([invoice.id, invoice.invoiceType, invoice.documentType]);
		if (!seen.has(key) && withAmendments(invoice).some((one) => isDatedWithin(one, range)))
			yield invoice;
		seen.add(key);
	}
}

export async function getInvoice(client: ApiClient, invoiceId: string): Promise<Row> {
	return await client.row({ path: route`/v1/invoices/${invoiceId}` });
}
