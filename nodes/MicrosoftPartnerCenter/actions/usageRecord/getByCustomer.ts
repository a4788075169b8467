import { listCustomerUsage } from '../../domain/reads/usage';
import { listFields, simplifyField } from '../fields';
import type { Operation } from '../operation';
import { simplifyUsage } from './simplify';

export const getByCustomer: Operation = {
	effect: 'reads',
	fields: [...listFields, simplifyField],
	simplify: simplifyUsage,
	run: (call) => listCustomerUsage(call.client),
};
