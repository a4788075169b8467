import { invoiceField } from '../fields';
import type { Operation } from '../operation';
import { exportLines } from './exportLines';
import { exportFields } from './fields';

export const getBilled: Operation = {
	effect: 'reads',
	fields: [
		// Listing invoices takes a Partner Center token, which the billing credential is not.
		{
			...invoiceField,
			default: { mode: 'id', value: '' },
			modes: invoiceField.modes?.filter(({ type }) => type !== 'list'),
			hint: "The trigger and Invoice > Get Many give it as 'invoiceId'",
		},
		...exportFields,
	],
	oneAtATime: true,
	run: (call) => exportLines(call, 'billed', { invoiceId: call.id('invoiceId') }),
};
