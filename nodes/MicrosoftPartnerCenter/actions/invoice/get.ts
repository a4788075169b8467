import { getInvoice, invoiceRow, replacedBy, withAmendments } from '../../domain/reads/invoices';
import { Problem } from '../../plumbing/common/problem';
import { invoiceField, optionsField, simplifyField } from '../fields';
import type { Operation } from '../operation';
import { simplifyInvoice } from './simplify';

export const get: Operation = {
	effect: 'reads',
	fields: [
		invoiceField,
		simplifyField,
		optionsField([
			{
				displayName: 'Fail If Void',
				name: 'refuseVoid',
				type: 'boolean',
				default: false,
				description:
					'Whether to fail for an invoice that Microsoft has voided, which must not be billed',
			},
			{
				displayName: 'Fail Without a Total',
				name: 'requireTotal',
				type: 'boolean',
				default: false,
				description:
					'Whether to fail while the total is 0, as it can be when an invoice is announced. Retrying the execution then reads the invoice again.',
			},
		]),
	],
	simplify: simplifyInvoice,
	async *run(call) {
		const invoiceId = call.id('invoiceId');
		const invoice = await getInvoice(call.client, invoiceId);
		if (
			call.flag('options.requireTotal', 'Fail Without a Total') &&
			!invoice.total &&
			!invoice.isVoid
		)
			throw new Problem(
				`The invoice ${invoiceId} has a total of 0`,
				'Microsoft can announce an invoice before its total is there. Retry this execution in a few hours, which reads the invoice again.',
			);
		if (invoice.isVoid && call.flag('options.refuseVoid', 'Fail If Void')) {
			const replacement = invoice.amendments
				.flatMap(withAmendments)
				.find(({ isVoid }) => !isVoid)?.id;
			throw new Problem(
				`The invoice ${invoiceId} is void`,
				`Bill the invoice that replaces it${replacement ? `, which is ${replacement}` : ''}.`,
			);
		}
		// What a void invoice is linked to may have come after it.
		const replacesInvoiceIds = invoice.isVoid
			? [invoice.replacesInvoiceId ?? []].flat()
			: await replacedBy(call.client, invoiceId, invoice);
		yield { ...invoiceRow(invoice), invoiceId, replacesInvoiceIds };
	},
};
