import { DateTime } from 'luxon';

import { endsWithin, relationshipRow } from '../../domain/gdap/accessEnd';
import {
	customerIdOf,
	listOfCustomer,
	listRelationships,
	statusOf,
} from '../../domain/gdap/relationships';
import { relationshipSummary } from '../../domain/gdap/summaries';
import { unwrap } from '../../plumbing/common/problem';
import { parseChoice, splitList } from '../../plumbing/input/choices';
import { parseWholeNumber } from '../../plumbing/input/numbers';
import { filtersField, listFields, simplifyField } from '../fields';
import type { Operation } from '../operation';
import { readTenantId, simplifyRelationship, tenantField } from './fields';
import { groupBy } from '../../plumbing/common/groupBy';

const STATUSES = [
	{ name: 'Activating', value: 'activating' },
	{ name: 'Active', value: 'active' },
	{ name: 'Approval Pending', value: 'approvalPending' },
	{ name: 'Approved', value: 'approved' },
	{ name: 'Created', value: 'created', description: 'A draft' },
	{ name: 'Expired', value: 'expired' },
	{ name: 'Expiring', value: 'expiring', description: 'Its end has already passed' },
	{ name: 'Terminated', value: 'terminated' },
	{ name: 'Terminating', value: 'terminating' },
	{ name: 'Termination Requested', value: 'terminationRequested' },
];
const ENDS_WITHIN = 'Ends Within (Days)';

export const getAll: Operation = {
	effect: 'reads',
	fields: [
		...listFields,
		simplifyField,
		filtersField([
			tenantField,
			{
				displayName: 'Ends Within (Days)',
				name: 'endsWithinDays',
				type: 'number',
				typeOptions: { minValue: 0 },
				default: 30,
				description: 'Keeps the active relationships that end within this many days, in UTC',
			},
			{
				displayName: 'Status',
				name: 'status',
				type: 'options',
				options: STATUSES,
				default: 'active',
			},
		]),
	],
	simplify: simplifyRelationship,
	async *run(call) {
		const choices = STATUSES.map(({ value }) => value);
		const statuses = splitList(call.filter('status', 'Status')).map((one) =>
			unwrap(parseChoice(one, 'Status', choices)).toLowerCase(),
		);
		const within = call.filter('endsWithinDays', ENDS_WITHIN);
		const days = within === undefined ? within : unwrap(parseWholeNumber(within, ENDS_WITHIN, 0));
		const customerId = readTenantId(call, 'filters');
		// Whether a later relationship exists can be told only from those that the filters leave out.
		const all = await call.shared(`relationships ${customerId}`, async (client) =>
			customerId ? await listOfCustomer(client, customerId) : await listRelationships(client),
		);
		const [groups, now] = [groupBy(all.filter(customerIdOf), customerIdOf), DateTime.utc()];
		for (const relationship of all) {
			if (statuses.length > 0 && !statuses.includes(statusOf(relationship))) continue;
			if (days !== undefined && !endsWithin(relationship, days, now)) continue;
			const row = relationshipRow(relationship, groups.get(customerIdOf(relationship)) ?? []);
			yield { ...row, summary: relationshipSummary(row) };
		}
	},
};
