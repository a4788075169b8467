import { DateTime } from 'luxon';

import { readAuditRecord } from '../../domain/reads/auditRecords';
import {
	auditWindows,
	DEFAULT_DAYS,
	defaultStart,
	readWindow,
} from '../../domain/reads/auditWindows';
import type { Row } from '../../plumbing/common/json';
import { unwrap } from '../../plumbing/common/problem';
import { lettersOf } from '../../plumbing/common/text';
import { parseTimestamp } from '../../plumbing/input/dates';
import { customerFilter, dateFilters, filtersField, listFields, simplifyField } from '../fields';
import type { Operation } from '../operation';
import { keepOnly } from '../simplify';

export const getAll: Operation = {
	effect: 'reads',
	fields: [
		...listFields,
		simplifyField,
		{
			...filtersField([
				customerFilter,
				...dateFilters,
				{
					displayName: 'Resource Type',
					name: 'resourceType',
					type: 'string',
					default: '',
					placeholder: 'e.g. subscription',
				},
			]),
			hint: `Without 'From', ${DEFAULT_DAYS} days are read`,
		},
	],
	simplify: keepOnly(
		'id',
		'operationDate',
		'operationType',
		'operationStatus',
		'resourceType',
		'customerId',
		'customerName',
		'userPrincipalName',
		'applicationId',
		'changes',
		'changesKnown',
		'customizedData',
	),
	async *run(call) {
		const now = DateTime.utc();
		const { to = now, from = defaultStart(to, now) } = call.dateRange();
		const customerId = await call.customerIdFilter();
		const filter =
			customerId && JSON.stringify({ Field: 'CustomerId', Value: customerId, Operator: 'equals' });
		const resourceType = lettersOf(call.filter('resourceType', 'Resource Type'));

		for (const window of unwrap(auditWindows(from, to, now))) {
			const { keepFrom, keepUntil } = window;
			const { records, missingUntil } = await readWindow(call.client, window, { filter, now });
			if (missingUntil)
				call.notice(
					`Partner Center no longer gives the audit records from before ${missingUntil}.`,
				);
			// The service's order is not to be relied on, so a window is read whole and sorted.
			const kept: Array<{ at: number; record: Row }> = [];
			for (const record of records) {
				const at = parseTimestamp(record.operationDate)?.toMillis() ?? keepFrom;
				const isOfType = !resourceType || lettersOf(record.resourceType) === resourceType;
				if (isOfType && at >= keepFrom && at <= keepUntil) kept.push({ at, record });
			}
			yield* kept
				.sort((one, other) => other.at - one.at)
				.map(({ record }) => readAuditRecord(record));
		}
	},
};
