import { customerField } from '../fields';
import type { Operation } from '../operation';
import { requestBudget } from './budget';

export const set: Operation = {
	fields: [
		customerField,
		{
			displayName: 'Amount',
			name: 'amount',
			type: 'number',
			typeOptions: { minValue: 0 },
			default: 0,
			required: true,
			description:
				'The monthly budget in your billing currency. Passing it raises an event and stops nothing.',
		},
	],
	oneAtATime: true,
	async *run(call) {
		const body = {
			Amount: call.positiveNumber('amount', 'Amount'),
			Attributes: { ObjectType: 'SpendingBudget' },
		};
		yield await requestBudget(call, { method: 'PATCH', body, repeatable: true });
	},
};
