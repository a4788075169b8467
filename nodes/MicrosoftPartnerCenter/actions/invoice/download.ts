import { Problem } from '../../plumbing/common/problem';
import { route } from '../../plumbing/common/urls';
import { binaryFieldOption, invoiceField, optionsField } from '../fields';
import type { Operation } from '../operation';

export const download: Operation = {
	effect: 'reads',
	fields: [invoiceField, optionsField([binaryFieldOption])],
	async *run(call) {
		const invoiceId = call.id('invoiceId');
		const { bytes, correlationId } = await call.client.send({
			path: route`/v1/invoices/${invoiceId}/documents/statement`,
			headers: { Accept: 'application/pdf' },
		});
		if (!bytes.subarray(0, 1024).includes('%PDF-')) {
			throw new Problem(
				'Partner Center sent something other than a PDF',
				'The statement may not be ready. Try again later.',
				{ correlationId },
			);
		}
		yield await call.file(
			{ invoiceId },
			{ bytes, fileName: `${invoiceId}.pdf`, mimeType: 'application/pdf' },
		);
	},
};
