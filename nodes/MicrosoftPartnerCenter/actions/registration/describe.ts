import { ALL_EVENTS } from '../../domain/events/selection';
import type { ApiClient } from '../../plumbing/api/client';
import type { Row } from '../../plumbing/common/json';
import { withoutSecrets } from '../../plumbing/common/urls';
import {
	namesOfHashes,
	readHolder,
	type Registration,
} from '../../trigger/registration/registration';
import { fetchRegistration, toRegistration } from '../../trigger/registration/registrationApi';
import { isLive, type ListedTrigger } from '../../trigger/registration/roster';

function describeRoster(registration: Registration): Row {
	const holder = readHolder(registration);
	if (!holder.ok) return { roster: [], sharedWith: null, rosterError: holder.problem.summary };
	const { triggers = [], shared } = holder.value?.roster ?? {};
	const names = ({ events }: Pick<ListedTrigger, 'events'>): string[] =>
		events === 'all' ? [ALL_EVENTS] : namesOfHashes(events, registration.events).sort();
	const live = triggers.filter(isLive);
	const holdingTheUrl = live.filter(({ webhookId }) => webhookId === holder.value?.lead.webhookId);
	const lead = holdingTheUrl.find(({ isTest }) => !isTest) ?? holdingTheUrl[0];
	return {
		roster: live.map((trigger) => ({
			webhookId: trigger.webhookId,
			isLead: trigger === lead,
			isTest: trigger.isTest,
			events: names(trigger),
		})),
		sharedWith: shared ? { url: withoutSecrets(shared.url), events: names(shared) } : null,
	};
}

export async function describeRegistration(client: ApiClient): Promise<Row> {
	const row = await fetchRegistration(client);
	if (!row)
		return {
			isRegistered: false,
			webhookUrl: null,
			webhookEvents: [],
			roster: [],
			sharedWith: null,
		};
	return { isRegistered: true, ...row, ...describeRoster(toRegistration(row)) };
}
