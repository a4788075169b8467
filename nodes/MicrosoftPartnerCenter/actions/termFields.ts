import type { INodeProperties } from 'n8n-workflow';

import { monthsOf } from '../domain/subscriptions/schedule';
import { Problem, quote } from '../plumbing/common/problem';
import { lettersOf } from '../plumbing/common/text';

export const termField: INodeProperties = {
	displayName: 'Term Length',
	name: 'termDuration',
	type: 'options',
	options: [
		{ name: 'One Month', value: 'P1M' },
		{ name: 'One Year', value: 'P1Y' },
		{ name: 'Three Years', value: 'P3Y' },
	],
	default: 'P1Y',
};

export const billingCycleField: INodeProperties = {
	displayName: 'Billing Cycle',
	name: 'billingCycle',
	type: 'options',
	options: [
		{ name: 'Monthly', value: 'monthly' },
		{ name: 'Annual', value: 'annual' },
		{ name: 'Triennial', value: 'triennial' },
	],
	default: 'monthly',
};

/** Gives the term in months. */
export function readTerm(value: unknown): number {
	const months = monthsOf(value);
	if (months) return months;
	throw new Problem(`'Term Length' cannot be ${quote(value ?? '')}`, 'Use one of: P1M, P1Y, P3Y.');
}

/** A trial's is "none", and some software's "one_time". */
export function readBillingCycle(value: unknown): string {
	const cycle = lettersOf(value).replace(/^(yearly|annually)$/, 'annual');
	if (['monthly', 'annual', 'triennial', 'none', 'onetime'].includes(cycle)) return cycle;
	throw new Problem(
		`'Billing Cycle' cannot be ${quote(value ?? '')}`,
		'Use one of: monthly, annual, triennial.',
	);
}
