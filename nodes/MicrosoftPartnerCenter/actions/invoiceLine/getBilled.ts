import type { Operation } from '../operation';
import { exportLines } from './exportLines';
import { billedInvoiceField, exportFields } from './fields';

export const getBilled: Operation = {
	effect: 'reads',
	fields: [billedInvoiceField, ...exportFields],
	oneAtATime: true,
	run: (call) => exportLines(call, 'billed', { invoiceId: call.id('invoiceId') }),
};
