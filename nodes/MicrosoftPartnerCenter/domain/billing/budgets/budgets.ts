import { dayInWords, monthInWords } from '../../../plumbing/common/days';
import { asText, isBlank, isRow, type Row } from '../../../plumbing/common/json';
import { moneyInWords, type Money } from '../../../plumbing/common/money';
import { Problem, quote } from '../../../plumbing/common/problem';
import { asNumber } from '../../../plumbing/input/numbers';
import { guidOf } from '../../reads/customers';

export interface Budget {
	amount: number;
	currency?: string;
}

/** One customer's month so far. */
export interface Spend {
	who: string;
	currency: string;
	month: string;
	latestDay?: string;
	monthToDate: Money;
	forecast?: Money;
}

/** By the customer's ID, from the rows of Usage Record > Get by Customer. */
export function parseBudgets(rows: Row[]): Map<string, Budget> {
	const filled = rows.filter((row) => Object.keys(row).length > 0);
	if (filled.some((row) => !asText(row.customerId) || !('budget' in row)))
		throw new Problem(
			"A row of 'Budgets' has no 'customerId' or no 'budget'",
			'Give it the items of Usage Record > Get by Customer.',
		);
	return new Map(
		filled.flatMap(({ customerId, budget, currencyCode }) => {
			const written = isRow(budget) ? budget.amount : budget;
			const amount = isBlank(written) ? 0 : asNumber(written);
			if (amount === undefined)
				throw new Problem(
					`The budget of the customer ${quote(customerId)} is not a number: ${quote(written)}`,
					"Write its digits alone, with its currency in 'currencyCode', or leave it blank.",
				);
			const currency = asText(currencyCode)?.toUpperCase();
			return amount > 0 ? [[guidOf(customerId), { amount, currency }] as const] : [];
		}),
	);
}

function standingOf(
	spend: Spend,
	{ amount, currency }: Budget,
): [status: string, warning?: string] {
	const { who, monthToDate, forecast, month, latestDay } = spend;
	const money = (value: Money | number): string => moneyInWords(value, spend.currency);
	const until = latestDay?.startsWith(month) ? `, up to ${dayInWords(latestDay)}` : '';
	const used = `Azure usage of ${money(monthToDate)} in ${monthInWords(month)}${until}`;
	if (currency !== spend.currency)
		return [
			'notKnown',
			`${who} has ${used}. That cannot be compared with its budget of ${currency ? moneyInWords(amount, currency) : `${amount}, whose currency is not known`}.`,
		];
	if (monthToDate.compare(amount) > 0)
		return ['over', `${who} is over its budget of ${money(amount)} already, with ${used}.`];
	if (!forecast)
		return [
			'notKnown',
			`${who} has ${used}. Those are too few days to tell whether it will pass its budget of ${money(amount)}.`,
		];
	if (forecast.compare(amount) <= 0) return ['within'];
	return [
		'willPass',
		`${who} is heading for ${money(forecast)}, against a budget of ${money(amount)}. It has ${used}.`,
	];
}

export function budgetFields(spend: Spend, budget?: Budget): Row {
	const [status = null, warning = null] = budget ? standingOf(spend, budget) : [];
	return { budget: budget?.amount ?? null, budgetStatus: status, budgetWarning: warning };
}
