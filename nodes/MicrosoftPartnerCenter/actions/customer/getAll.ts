import { customersRequest } from '../../domain/reads/customers';
import { listFields, simplifyField } from '../fields';
import type { Operation } from '../operation';
import { withoutPlumbing } from '../simplify';
import { customerRows } from './rows';

export const getAll: Operation = {
	effect: 'reads',
	fields: [...listFields, simplifyField],
	simplify: withoutPlumbing,
	run: (call) => customerRows(call.client, customersRequest(call.limit)),
};
