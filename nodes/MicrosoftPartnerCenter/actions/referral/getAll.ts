import { allRows } from '../../api/paging';
import { REFERRALS_PATH } from '../../resources/referrals';
import { dateFilters, filtersField, listFields, simplifyField } from '../fields';
import type { Operation } from '../operation';
import { simplifyReferral } from './simplify';

export const getAll: Operation = {
	fields: [
		...listFields,
		simplifyField,
		filtersField([
			{
				displayName: 'Date Field',
				name: 'dateField',
				type: 'options',
				options: [
					{ name: 'Created', value: 'createdDateTime' },
					{ name: 'Updated', value: 'updatedDateTime' },
				],
				default: 'createdDateTime',
				description: "The date that 'From', 'To' and the order go by",
			},
			...dateFilters,
			{
				displayName: 'Status',
				name: 'status',
				type: 'options',
				options: [
					{ name: 'New', value: 'New' },
					{ name: 'Active', value: 'Active' },
					{ name: 'Closed', value: 'Closed' },
				],
				default: 'New',
			},
		]),
	],
	simplify: simplifyReferral,
	run(call) {
		const dateField = call.choice('filters.dateField', 'Date Field', [
			'createdDateTime',
			'updatedDateTime',
		]);
		const { from, to } = call.dateRange();
		const status =
			call.text('filters.status') &&
			call.choice('filters.status', 'Status', ['New', 'Active', 'Closed']);
		// Only fixed words and formatted dates enter the filter, never a user's text.
		const conditions = [
			status && `status eq '${status}'`,
			from && `${dateField} ge ${from.toUTC().toISO()}`,
			to && `${dateField} le ${to.toUTC().toISO()}`,
		].filter(Boolean);
		// `$top` is left out: it may cap the whole list rather than a page.
		const query = { $filter: conditions.join(' and ') || undefined, $orderby: `${dateField} desc` };
		return allRows(call.client, { path: REFERRALS_PATH, query });
	},
};
