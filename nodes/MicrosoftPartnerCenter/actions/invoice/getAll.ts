import { invoiceRow, listInvoices } from '../../domain/reads/invoices';
import { dateFilters, filtersField, listFields, simplifyField } from '../fields';
import type { Operation } from '../operation';
import { simplifyInvoice } from './simplify';

export const getAll: Operation = {
	effect: 'reads',
	fields: [...listFields, simplifyField, filtersField(dateFilters)],
	simplify: simplifyInvoice,
	async *run(call) {
		for await (const invoice of listInvoices(call.client, call.dateRange()))
			yield { ...invoiceRow(invoice), invoiceId: invoice.id };
	},
};
