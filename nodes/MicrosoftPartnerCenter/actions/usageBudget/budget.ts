import type { ApiClient } from '../../plumbing/api/client';
import type { Row } from '../../plumbing/common/json';
import { route } from '../../plumbing/common/urls';

export function budgetPath(customerId: string): string {
	return route`/v1/customers/${customerId}/usagebudget`;
}

export async function readBudget(client: ApiClient, customerId: string): Promise<Row> {
	const budget = await client.row({ path: budgetPath(customerId) });
	// Without a budget the reply leaves the amount out. Older replies misspell it.
	const amount = budget.amount ?? budget.ammount ?? budget.usageSpendingBudget ?? null;
	return { ...budget, amount, customerId };
}
