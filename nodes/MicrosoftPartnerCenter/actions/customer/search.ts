import { customersRequest } from '../../domain/reads/customers';
import { Problem } from '../../plumbing/common/problem';
import { listFields, simplifyField } from '../fields';
import type { Operation } from '../operation';
import { withoutPlumbing } from '../simplify';
import { customerRows } from './rows';

export const search: Operation = {
	effect: 'reads',
	fields: [
		{
			displayName: 'Search By',
			name: 'searchBy',
			type: 'options',
			options: [
				{ name: 'Company Name', value: 'CompanyName' },
				{ name: 'Domain', value: 'Domain' },
			],
			default: 'CompanyName',
		},
		{
			displayName: 'Starts With',
			name: 'startsWith',
			type: 'string',
			default: '',
			required: true,
			placeholder: 'e.g. Contoso',
			description: 'Partner Center matches only the beginning, in any letter case',
		},
		...listFields,
		simplifyField,
	],
	simplify: withoutPlumbing,
	run(call) {
		const field = call.choice('searchBy', 'Search By', ['CompanyName', 'Domain']);
		const text = call.text('startsWith');
		if (!text) throw new Problem("'Starts With' is empty", 'Enter some text, or use Get Many.');
		return customerRows(call.client, customersRequest(call.limit, { field, text }));
	},
};
