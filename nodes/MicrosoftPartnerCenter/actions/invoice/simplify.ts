import { keepOnly } from '../simplify';

export const simplifyInvoice = keepOnly(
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
);
