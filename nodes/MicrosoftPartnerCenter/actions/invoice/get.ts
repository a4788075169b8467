import { getInvoice } from '../../resources/invoices';
import { invoiceField, simplifyField } from '../fields';
import type { Operation } from '../operation';
import { simplifyInvoice } from './simplify';

export const get: Operation = {
	effect: 'reads',
	fields: [invoiceField, simplifyField],
	simplify: simplifyInvoice,
	async *run(call) {
		const invoiceId = call.id('invoiceId');
		yield { ...(await getInvoice(call.client, invoiceId)), invoiceId };
	},
};
