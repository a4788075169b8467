import { Problem, quote } from '../../common/problem';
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
		await requestBudget(call, { method: 'PATCH', body, repeatable: true });
		const budget = await requestBudget(call);
		// The service may round to cents.
		if (!(Math.abs(Number(budget.amount ?? NaN) - body.Amount) < 0.01)) {
			throw new Problem(
				`Partner Center did not keep the budget: it shows ${quote(budget.amount)}`,
				'Check it with Usage Budget > Get, and try again.',
			);
		}
		yield budget;
	},
};
