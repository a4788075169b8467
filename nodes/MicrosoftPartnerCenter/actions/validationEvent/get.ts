import type { Operation } from '../operation';
import { readResult } from './result';

export const get: Operation = {
	effect: 'reads',
	fields: [
		{
			displayName: 'Correlation ID',
			name: 'correlationId',
			type: 'string',
			default: '',
			required: true,
			description: 'The ID that Send returned. Partner Center keeps a result for seven days.',
		},
	],
	async *run(call) {
		yield await readResult(call.client, call.id('correlationId'));
	},
};
