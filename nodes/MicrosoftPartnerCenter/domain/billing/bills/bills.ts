import { monthInWords } from '../../../plumbing/common/days';
import type { Row } from '../../../plumbing/common/json';
import { attempt, Problem } from '../../../plumbing/common/problem';
import { findOwner, type LineCustomer } from '../lines/customerLines';
import { invoiceTaxRate, type InvoiceFigures } from '../lines/invoiceCheck';
import type { Batches } from '../lines/line';
import type { Party } from '../lines/owners';
import { billOf, billRow, type BillParts } from './bill';
import { partiesOfFees } from './fees';
import { readCharges, type AzureDetail, type InvoiceCharges } from './invoiceCharges';
import { comparableInvoiceId, readLedger } from './ledger';
import { sharesByBill, type PayerSettings } from './payers';
import { requireColumns } from './rules/neededColumns';
import { StrayRules } from './rules/strayRules';
import { statementOf } from './statement';

/** The lines of one invoice. A partner's own file shows the rest only once they are read. */
export interface BillSource {
	lines: Batches;
	invoiceId(): string;
	ownColumns?: Set<string>;
}

export interface BillRequest extends Omit<PayerSettings, 'strays' | 'pricesServices'> {
	source: BillSource;
	previousLines?: Batches;
	customer?: LineCustomer;
	invoice?: InvoiceFigures;
	alreadyBilled?: Row[];
	replacedIds?: string[];
	/** Whom the statements are from. Without it, there are none. */
	statementFrom?: string;
}

async function readPrevious(
	lines: Batches,
	detail: AzureDetail,
	month = '9999',
): Promise<InvoiceCharges> {
	const read = await attempt(async () => await readCharges(lines, detail));
	if (!read.ok) {
		const { message, cure, facts } = read.problem;
		throw new Problem(
			`The invoice in 'Compare With Invoice' cannot be read. ${message}`,
			cure,
			facts,
		);
	}
	const its = read.value.month;
	if (!its || its <= month) return read.value;
	throw new Problem(
		`The invoice in 'Compare With Invoice' is for ${monthInWords(its)}, which is later than this one's ${monthInWords(month)}`,
		'Choose an earlier invoice.',
	);
}

/** A customer who owes only a fee joins those of the lines. */
function withFeePayers(invoice: InvoiceCharges, { rules }: BillRequest): InvoiceCharges {
	const further = partiesOfFees(rules.rules, invoice).map((party) => [party, []] as [Party, []]);
	return { ...invoice, byOwner: new Map([...invoice.byOwner, ...further]) };
}

function isOfCustomer(
	invoice: InvoiceCharges,
	customer: LineCustomer,
): (parts: BillParts) => boolean {
	const wanted = findOwner(invoice.owners, customer);
	return ({ shares, billed }) =>
		shares.some(({ party }) => party === wanted || party.id === customer.id) ||
		(customer.id !== undefined && billed?.payer.toLowerCase() === customer.id);
}

/** One row for each payer and currency, in the order of their names. */
export async function customerBills(request: BillRequest): Promise<Row[]> {
	const { source, previousLines, rules, customer, replacedIds = [], statementFrom } = request;
	const { namesProduct, periodOf, hasRetail } = rules;
	const pricesServices = previousLines !== undefined;
	const detail = {
		namesProduct,
		periodOf,
		hasRetail,
		byService: pricesServices || !!request.splitsAzure,
	};
	const read = await readCharges(source.lines, detail, {
		isOwnFile: source.ownColumns !== undefined,
	});
	const invoiceId = source.invoiceId();
	if (source.ownColumns) requireColumns(rules.rules, source.ownColumns);
	if (replacedIds.map(comparableInvoiceId).includes(comparableInvoiceId(invoiceId)))
		throw new Problem(
			`'Replaces Invoice IDs' has this same invoice, ${invoiceId}`,
			'Name only the void ones.',
		);
	const checked = request.invoice && {
		invoiceTaxRate: invoiceTaxRate(read.groups, request.invoice),
	};
	rules.requireDistinct([...read.byOwner.keys()]);
	const ledger = await readLedger(request.alreadyBilled ?? [], [invoiceId, ...replacedIds]);
	const previous = previousLines && (await readPrevious(previousLines, detail, read.month));

	const invoice = withFeePayers(read, request);
	const strays = new StrayRules(rules.rules, invoice);
	const now = sharesByBill(invoice, { ...request, pricesServices, strays });
	const before =
		previous && sharesByBill(withFeePayers(previous, request), { ...request, pricesServices });
	const gone = [...ledger].filter(([key]) => !now.has(key));
	const closing = { invoiceId, replacedIds, gonePayer: gone.at(0)?.[1].payer };
	const hasReferences = [...now.values()].some(([{ reference }]) => reference);

	return [...now.keys(), ...gone.map(([key]) => key)]
		.map((key) => ({
			shares: now.get(key) ?? [],
			before: before && (before.get(key) ?? []),
			billed: ledger.get(key),
		}))
		.filter(customer ? isOfCustomer(invoice, customer) : () => true)
		.map((parts) => billOf(parts, closing, hasReferences))
		.map((bill) => ({
			...billRow(bill, invoiceId),
			unusedRules: strays.unused,
			...checked,
			...(statementFrom !== undefined && {
				statement: statementOf(bill, { from: statementFrom, month: invoice.month }) ?? null,
			}),
		}));
}
