import { customerField } from '../fields';
import type { Operation } from '../operation';
import { readBudget } from './budget';

export const get: Operation = {
	effect: 'reads',
	fields: [customerField],
	async *run(call) {
		yield await readBudget(call.client, await call.customerId());
	},
};
