import { SECOND } from '../../plumbing/common/time';
import type { Operation } from '../operation';
import { awaitResult, requestEvent } from './request';
import { NOBODY_WANTS_IT } from './result';

export const send: Operation = {
	effect: 'changes',
	fields: [
		{
			displayName: 'Wait for Result',
			name: 'waitForResult',
			type: 'boolean',
			default: false,
			description: 'Whether to wait until Partner Center reports how the delivery went',
			hint: 'Partner Center sends at most two a minute',
		},
		{
			displayName: 'Time Limit (Seconds)',
			name: 'timeLimit',
			type: 'number',
			typeOptions: { minValue: 1 },
			displayOptions: { show: { waitForResult: [true] } },
			default: 60,
			description: "After this time the attempts so far are returned, with 'isFinal' false",
		},
	],
	async *run(call) {
		const maxWait = call.flag('waitForResult', 'Wait for Result')
			? call.positiveNumber('timeLimit', 'Time Limit') * SECOND
			: 0;
		const correlationId = await requestEvent(call, () => call.notice(NOBODY_WANTS_IT));
		yield maxWait ? await awaitResult(call.client, correlationId, maxWait) : { correlationId };
	},
};
