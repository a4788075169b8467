import type { ApiRequest } from '../../api/client';
import type { Row } from '../../common/json';
import { route } from '../../common/urls';
import type { Call } from '../call';

export async function requestBudget(
	call: Call,
	request: Omit<ApiRequest, 'path'> = {},
): Promise<Row> {
	const customerId = await call.customerId();
	const budget = await call.client.row({
		...request,
		path: route`/v1/customers/${customerId}/usagebudget`,
	});
	// Without a budget the reply leaves the amount out. Older replies misspell it.
	const amount = budget.amount ?? budget.ammount ?? budget.usageSpendingBudget ?? null;
	return { ...budget, amount, customerId };
}
