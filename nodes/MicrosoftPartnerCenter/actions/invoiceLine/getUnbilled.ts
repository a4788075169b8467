import type { Operation } from '../operation';
import { exportLines } from './exportLines';
import { readCurrencyCode } from './fetchLines';
import { currencyCodeField, exportFields } from './fields';

export const getUnbilled: Operation = {
	effect: 'reads',
	fields: [
		currencyCodeField,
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
		const currencyCode = readCurrencyCode(call);
		const billingPeriod = call.choice('billingPeriod', 'Billing Period', ['current', 'last']);
		return exportLines(call, 'unbilled', { currencyCode, billingPeriod });
	},
};
