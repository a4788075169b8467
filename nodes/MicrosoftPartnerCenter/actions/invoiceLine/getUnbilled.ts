import { Problem, quote } from '../../common/problem';
import type { Operation } from '../operation';
import { exportLines } from './exportLines';
import { exportFields } from './fields';

export const getUnbilled: Operation = {
	fields: [
		{
			displayName: 'Currency Code',
			name: 'currencyCode',
			type: 'string',
			default: '',
			required: true,
			placeholder: 'e.g. USD',
			description: 'The currency that Microsoft bills you in',
		},
		{
			displayName: 'Billing Period',
			name: 'billingPeriod',
			type: 'options',
			options: [
				{ name: 'Current', value: 'current' },
				{ name: 'Last', value: 'last' },
			],
			default: 'current',
		},
		...exportFields,
	],
	oneAtATime: true,
	run(call) {
		const currencyCode = call.text('currencyCode').toUpperCase();
		if (!/^[A-Z]{3}$/.test(currencyCode)) {
			throw new Problem(
				`${quote(currencyCode)} is not a currency code`,
				'Use three letters, e.g. USD.',
			);
		}
		const billingPeriod = call.choice('billingPeriod', 'Billing Period', ['current', 'last']);
		return exportLines(call, 'unbilled', { currencyCode, billingPeriod });
	},
};
