import { getCustomer } from '../../domain/reads/customers';
import { customerField, simplifyField } from '../fields';
import type { Operation } from '../operation';
import { withoutPlumbing } from '../simplify';
import { customerRow } from './rows';

export const get: Operation = {
	effect: 'reads',
	fields: [customerField, simplifyField],
	simplify: withoutPlumbing,
	async *run(call) {
		yield customerRow(await getCustomer(call.client, await call.customerId()));
	},
};
