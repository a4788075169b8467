import type { Operation } from '../operation';
import { describeRegistration } from './describe';

export const get: Operation = {
	effect: 'reads',
	fields: [],
	async *run(call) {
		yield await describeRegistration(call.client);
	},
};
