import { DateTime } from 'luxon';

import type { ApiClient } from '../api/client';
import { allRows } from '../api/paging';
import { collect } from '../common/inOrder';
import type { Row } from '../common/json';
import { auditRequest, openEndedStarts } from '../resources/auditWindows';
import { listInvoices } from '../resources/invoices';
import type { Lists } from './checkpoint';

async function* auditRecordsFrom(client: ApiClient, from: DateTime): AsyncGenerator<Row> {
	const now = DateTime.fromMillis(client.settings.clock.now());
	for (const startDate of openEndedStarts(from, now))
		yield* allRows(client, auditRequest({ startDate }));
}

export function listsOf(connect: () => Promise<ApiClient>): Lists {
	return {
		invoices: async (from) => await collect(listInvoices(await connect(), { from })),
		auditRecords: async (from) => await collect(auditRecordsFrom(await connect(), from)),
	};
}
