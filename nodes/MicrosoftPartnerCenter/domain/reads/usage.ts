import type { ApiClient } from '../../plumbing/api/client';
import { allRows } from '../../plumbing/api/paging';
import { asRow, asText, isRow, type Row } from '../../plumbing/common/json';
import { attempt, unwrap, type Problem } from '../../plumbing/common/problem';
import { route } from '../../plumbing/common/urls';
import { currencyOfLocale } from './currencies';
import { domainsOfCustomers, guidOf, requireId } from './customers';

/** Code 3000 alone is generic, and also stands for "could not be found". */
export function meansNoUsage({ facts }: Problem): boolean {
	return facts.code === '3000' && /does not have usage data/i.test(facts.said ?? '');
}

function tidy(usage: Row): Row {
	const row = { ...usage };
	const currencyCode =
		asText(row.currencyCode) ?? currencyOfLocale(asText(row.currencyLocale) ?? '');
	if (currencyCode) row.currencyCode = currencyCode;
	// Older replies misspell the budget's amount.
	if (isRow(row.budget) && 'ammount' in row.budget) {
		const { ammount, ...budget } = row.budget;
		row.budget = { amount: ammount, ...budget };
	}
	return row;
}

export async function* listUsage(client: ApiClient, path: string): AsyncGenerator<Row> {
	const rows = allRows(client, { path });
	const first = await attempt(async () => await rows.next());
	// On a later page the same answer would hide missing rows, so there it stays an error.
	if (!first.ok && meansNoUsage(first.problem)) return;
	for (let step = unwrap(first); !step.done; step = await rows.next()) yield tidy(step.value);
}

export async function getUsageSummary(client: ApiClient, path: string): Promise<Row | undefined> {
	const summary = await attempt(async () => await client.row({ path }));
	return !summary.ok && meansNoUsage(summary.problem) ? undefined : tidy(unwrap(summary));
}

export async function* listCustomerUsage(client: ApiClient): AsyncGenerator<Row> {
	let domains: Map<string, string | null> | undefined;
	for await (const row of listUsage(client, '/v1/customers/usagerecords')) {
		domains ??= await domainsOfCustomers(client);
		const [customerId, customerName] = [
			guidOf(row.resourceId ?? row.id),
			row.resourceName ?? row.name,
		];
		yield { ...row, customerId, customerName, customerDomain: domains.get(customerId) ?? null };
	}
}

export async function* listSubscriptionUsage(
	client: ApiClient,
	customerId: string,
): AsyncGenerator<Row & { subscriptionId: string }> {
	const path = route`/v1/customers/${customerId}/subscriptions/usagerecords`;
	for await (const row of listUsage(client, path)) {
		yield { ...row, subscriptionId: requireId(row.resourceId ?? row.id, 'subscription') };
	}
}

export function isAtOrOverBudget(usage: Row): boolean {
	const amount = Number(asRow(usage.budget).amount ?? asRow(usage.customerSpendingBudget).amount);
	return Number(usage.percentUsed) >= 100 || (amount > 0 && Number(usage.totalCost) >= amount);
}

export function isLegacyAzure(subscription: Row): boolean {
	return /^MS-AZR-/i.test(asText(subscription.offerId) ?? '');
}
