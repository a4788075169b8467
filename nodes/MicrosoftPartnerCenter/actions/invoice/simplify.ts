import { asRows, type Row } from '../../plumbing/common/json';
import { keepOnly } from '../simplify';

const essentials = keepOnly(
	'id',
	'invoiceId',
	'invoiceDate',
	'billingPeriodStartDate',
	'billingPeriodEndDate',
	'totalCharges',
	'paidAmount',
	'currencyCode',
	'documentType',
	'invoiceType',
	'amendsOf',
	'isVoid',
	'replacesInvoiceId',
);

/** Without its amendments, a voided invoice would look like the amount to pay. */
export function simplifyInvoice(invoice: Row): Row {
	const amendments = asRows(invoice.amendments).map((one) =>
		simplifyInvoice({ ...one, invoiceId: one.id }),
	);
	const { replacesInvoiceIds } = invoice;
	return {
		...essentials(invoice),
		...(replacesInvoiceIds && { replacesInvoiceIds }),
		...(amendments.length > 0 && { amendments }),
	};
}
