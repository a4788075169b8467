import { customerField } from '../fields';
import type { Operation } from '../operation';
import { requestBudget } from './budget';

export const get: Operation = {
	fields: [customerField],
	async *run(call) {
		yield await requestBudget(call);
	},
};
