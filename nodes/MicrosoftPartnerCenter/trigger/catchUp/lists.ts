import { DateTime } from 'luxon';

import { auditRequest, openEndedStarts } from '../../domain/reads/auditWindows';
import { listInvoices } from '../../domain/reads/invoices';
import type { ApiClient } from '../../plumbing/api/client';
import { allRows } from '../../plumbing/api/paging';
import { collect } from '../../plumbing/common/inOrder';
import type { Row } from '../../plumbing/common/json';
import { eventOfOperation } from './recoverable';

/** Each reads from the start of a UTC day until now. */
export interface Lists {
	invoices(from: DateTime): Promise<Row[]>;
	auditRecords(from: DateTime): Promise<Row[]>;
}

/** The service's own filter by resource type is not used, because its values are undocumented. */
async function* recordsOfEvents(
	client: ApiClient,
	from: DateTime,
	eventNames: string[],
): AsyncGenerator<Row> {
	const now = DateTime.fromMillis(client.settings.clock.now());
	for (const startDate of openEndedStarts(from, now)) {
		for await (const record of allRows(client, auditRequest({ startDate })))
			if (eventNames.includes(eventOfOperation(record.operationType) ?? '')) yield record;
	}
}

/** Of the audit log, only the records of these events are kept. */
export function listsOf(client: ApiClient, eventNames: string[] = []): Lists {
	return {
		invoices: async (from) => (await collect(listInvoices(client, { from }))).map(({ row }) => row),
		auditRecords: async (from) => await collect(recordsOfEvents(client, from, eventNames)),
	};
}
