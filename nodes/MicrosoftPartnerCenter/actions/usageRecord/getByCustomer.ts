import { listCustomerUsage } from '../../resources/usage';
import { listFields, simplifyField } from '../fields';
import type { Operation } from '../operation';
import { withoutPlumbing } from '../simplify';

export const getByCustomer: Operation = {
	fields: [...listFields, simplifyField],
	simplify: withoutPlumbing,
	run: (call) => listCustomerUsage(call.client),
};
