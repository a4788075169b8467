import type { Row } from '../../plumbing/common/json';
import { quote } from '../../plumbing/common/problem';
import type { PlannedWrite } from '../../plumbing/writes/write';
import { customerField } from '../fields';
import type { Operation } from '../operation';
import { budgetPath, readBudget } from './budget';

function changeOf(path: string, amount: number): PlannedWrite<Row> {
	const body = { Amount: amount, Attributes: { ObjectType: 'SpendingBudget' } };
	return {
		request: { method: 'PATCH', path, body },
		// The service may round to cents.
		isShownBy: (budget) => Math.abs(Number(budget.amount ?? NaN) - amount) < 0.006,
		maySendAgain: () => true,
		doubt: (last) => ({
			message: last
				? `Partner Center did not keep the budget: it shows ${quote(last.amount)}`
				: 'Partner Center has not confirmed the budget',
			cure: 'Check it with Usage Budget > Get, and try again.',
		}),
	};
}

export const set: Operation = {
	effect: 'changes',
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
	async *run(call) {
		const { client, writer } = call;
		const wanted = call.positiveNumber('amount', 'Amount');
		const customerId = await call.customerId();
		const change = changeOf(budgetPath(customerId), wanted);
		const { after } = await writer.write({
			client,
			subject: change.request.path,
			wanted,
			read: async () => await readBudget(client, customerId),
			plan: (budget) => (change.isShownBy(budget) ? undefined : change),
		});
		yield after;
	},
};
