import { usageTrends } from '../../billing/dailyUsage';
import type { Batches } from '../../billing/lines';
import { Problem, quote } from '../../common/problem';
import { asTypedNumber } from '../../input/numbers';
import type { Call } from '../call';
import { optionsField } from '../fields';
import type { Operation } from '../operation';
import { fetchLines, readCurrencyCode, readLineCustomer, readTimeLimit } from './fetchLines';
import { currencyCodeField, lineFilters, timeLimitOption } from './fields';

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
		lineFilters,
		optionsField([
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
		const read = (billingPeriod: string): Batches =>
			fetchLines(call, { ...order, body: { currencyCode, billingPeriod, attributeSet: 'full' } });
		yield* await usageTrends({
			read,
			customer: readLineCustomer(call),
			jump: {
				timesUsual: readThreshold(call, 'timesUsual', 'Jump: Times Usual'),
				aboveUsual: readThreshold(call, 'aboveUsual', 'Jump: Above Usual'),
			},
			today: new Date(call.client.settings.clock.now()).toISOString().slice(0, 10),
		});
	},
};
