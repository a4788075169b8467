import { REFERRALS_PATH } from '../../domain/reads/referrals';
import { allRows } from '../../plumbing/api/paging';
import { parseTimestamp } from '../../plumbing/input/dates';
import { dateFilters, filtersField, listFields, simplifyField } from '../fields';
import type { Operation } from '../operation';
import { simplifyReferral } from './simplify';

export const getAll: Operation = {
	effect: 'reads',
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
	async *run(call) {
		const dateField = call.choice('filters.dateField', 'Date Field', [
			'createdDateTime',
			'updatedDateTime',
		]);
		const { from, to } = call.dateRange();
		const status =
			call.filter('status', 'Status') !== undefined &&
			call.choice('filters.status', 'Status', ['New', 'Active', 'Closed']);
		// Only fixed words and formatted dates enter the filter, never a user's text.
		const isFilterable = dateField === 'updatedDateTime';
		const conditions = [
			status && `status eq '${status}'`,
			isFilterable && from && `${dateField} ge ${from.toUTC().toISO()}`,
			isFilterable && to && `${dateField} le ${to.toUTC().toISO()}`,
		].filter(Boolean);
		// `$top` is left out: it may cap the whole list rather than a page.
		const query = { $filter: conditions.join(' and ') || undefined, $orderby: `${dateField} desc` };
		for await (const referral of allRows(call.client, { path: REFERRALS_PATH, query })) {
			// One whose date cannot be read may be in the range, so it stays.
			const date = parseTimestamp(referral[dateField]);
			if (!date || (date >= (from ?? date) && date <= (to ?? date))) yield referral;
		}
	},
};
