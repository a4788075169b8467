import { parseBudgets } from '../../domain/billing/budgets/budgets';
import { NO_LINES_OF_CUSTOMER } from '../../domain/billing/lines/customerLines';
import type { Batches } from '../../domain/billing/lines/line';
import type { Period } from '../../domain/billing/trend/customerDays';
import { TrendMemory } from '../../domain/billing/trend/memory';
import { usageTrends } from '../../domain/billing/trend/trends';
import { dayAt } from '../../plumbing/common/days';
import { asRow, asText } from '../../plumbing/common/json';
import { Problem, quote } from '../../plumbing/common/problem';
import { asTypedNumber } from '../../plumbing/input/numbers';
import type { Call } from '../call';
import { optionsField } from '../fields';
import type { Operation } from '../operation';
import { lineSource, readCurrencyCode, readLineCustomer, readTimeLimit } from './fetchLines';
import { currencyCodeField, lineFilters, timeLimitOption } from './fields';
import { readRows } from './readRows';

const [DEFAULT_TIMES, DEFAULT_AMOUNT] = [3, 50];
const JUMP = { timesUsual: DEFAULT_TIMES, aboveUsual: DEFAULT_AMOUNT };

function readThreshold(call: Call, name: keyof typeof JUMP, label: string): number {
	const value: unknown = { ...JUMP, ...(call.value('options', {}) as object) }[name];
	const threshold = asTypedNumber(value) ?? -1;
	if (threshold >= 0) return threshold;
	throw new Problem(
		`'${label}' cannot be ${quote(value ?? 'nothing')}`,
		'Use a number of 0 or more.',
	);
}

export const getTrend: Operation = {
	effect: 'reads',
	fields: [
		currencyCodeField,
		{
			displayName:
				'Daily usage has no cost for reservations, savings plans and marketplace subscriptions, so buying those is never a jump.',
			name: 'unseenNotice',
			type: 'notice',
			default: '',
		},
		lineFilters,
		optionsField([
			{
				displayName: 'Budgets',
				name: 'budgets',
				type: 'json',
				default: '[]',
				hint: "The items of Usage Record > Get by Customer, e.g. {{ $('Budgets').all() }}",
				description:
					"Each row then has 'budgetStatus', and a 'budgetWarning' unless the month will end within the budget",
			},
			{
				displayName: 'Include Drivers',
				name: 'includeDrivers',
				type: 'boolean',
				default: false,
				description:
					'Whether to name what rose most, for customers who have jumped or are chosen in the filter. The lines are then read twice.',
			},
			{
				displayName: 'Jump: Above Usual',
				name: 'aboveUsual',
				type: 'number',
				typeOptions: { minValue: 0 },
				default: DEFAULT_AMOUNT,
				description:
					"For 'hasJumped', a day must be at least this much above the usual one, in your currency",
			},
			{
				displayName: 'Jump: Times Usual',
				name: 'timesUsual',
				type: 'number',
				typeOptions: { minValue: 0 },
				default: DEFAULT_TIMES,
				description: "For 'hasJumped', a day must also be at least this many times the usual one",
			},
			timeLimitOption,
		]),
	],
	oneAtATime: true,
	async *run(call) {
		const [currencyCode, timeLimit] = [readCurrencyCode(call), readTimeLimit(call)];
		const order = { dataset: 'usage', state: 'unbilled', timeLimit, mayBeEmpty: true } as const;
		// The basic columns lack the domain, which shows whose some lines are.
		const sourceOf = (billingPeriod: Period): (() => Batches) =>
			lineSource(call, { ...order, body: { currencyCode, billingPeriod, attributeSet: 'full' } });
		const sources = { current: sourceOf('current'), last: sourceOf('last') };
		const [customer, today] = [readLineCustomer(call), dayAt(call.client.settings.clock.now())];
		const jump = {
			timesUsual: readThreshold(call, 'timesUsual', 'Jump: Times Usual'),
			aboveUsual: readThreshold(call, 'aboveUsual', 'Jump: Above Usual'),
		};
		const includeDrivers = call.flag('options.includeDrivers', 'Include Drivers');
		const options = asRow(call.value('options', {}));
		const budgets =
			'budgets' in options
				? parseBudgets(await readRows(call, 'options.budgets', 'Budgets', options.budgets))
				: undefined;

		// n8n keeps this between the runs of a published workflow. Each question has its own judged days.
		const [stored, key] = [
			call.context.getWorkflowStaticData('node'),
			`judged ${currencyCode} ${customer?.id ?? customer?.domain ?? 'all'}`,
		];
		const memory = new TrendMemory(asText(stored[key]));
		const rows = await usageTrends({
			read: (period) => sources[period](),
			customer,
			jump,
			today,
			includeDrivers,
			budgets,
			memory,
		});
		// A failed try is tried again, and must then name the same jumps.
		call.onceDelivered(() => (stored[key] = memory.toText(today)));
		if (rows.length === 0) call.notice(NO_LINES_OF_CUSTOMER);
		yield* rows;
	},
};
