import type { ApiClient, ApiRequest } from '../../plumbing/api/client';
import { fetchPage } from '../../plumbing/api/paging';
import type { Row } from '../../plumbing/common/json';
import { Problem } from '../../plumbing/common/problem';

const PAGE_SIZE = 500;
const MAX_PAGES = 1000;

/** Without this header the newer kinds of alert are left out. */
export const NEW_EVENTS_MODEL = { 'X-NewEventsModel': 'true' };

export interface FraudFilter {
	/** Of the Azure subscription. */
	subscriptionId?: string;
	status?: string;
}

export function fraudAlertsRequest({ subscriptionId, status }: FraudFilter, page = 1): ApiRequest {
	return {
		path: '/v1/fraudEvents',
		query: {
			SubscriptionId: subscriptionId,
			EventStatus: status,
			PageSize: PAGE_SIZE,
			PageNumber: page,
		},
		headers: NEW_EVENTS_MODEL,
	};
}

/** A reply is a bare list, and its largest size is unknown. So the end is a page with nothing new. */
export async function* listFraudAlerts(
	client: ApiClient,
	filter: FraudFilter,
): AsyncGenerator<Row> {
	const seen = new Set<string>();
	for (let page = 1; page <= MAX_PAGES; page++) {
		const known = seen.size;
		for (const alert of (await fetchPage(client, fraudAlertsRequest(filter, page))).rows) {
			const key = JSON.stringify(alert.eventId ?? alert);
			if (!seen.has(key)) yield alert;
			seen.add(key);
		}
		if (seen.size === known) return;
	}
	throw new Problem('The list of fraud alerts never ends', 'Narrow it with a filter.');
}
