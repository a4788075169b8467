import { listFraudAlerts, NEW_EVENTS_MODEL } from '../../domain/reads/fraudAlerts';
import type { ApiClient } from '../../plumbing/api/client';
import { collect } from '../../plumbing/common/inOrder';
import { asText, type Row } from '../../plumbing/common/json';
import { Problem, quote } from '../../plumbing/common/problem';
import { lettersOf } from '../../plumbing/common/text';
import { route } from '../../plumbing/common/urls';
import { splitList } from '../../plumbing/input/choices';
import type { PlannedWrite } from '../../plumbing/writes/write';
import { simplifyField } from '../fields';
import type { Operation } from '../operation';
import { alertRow, azureSubscriptionField, simplifyAlert, STATUSES, statusField } from './fields';

/** How Microsoft treats an unknown id is undocumented, and dropping it could leave the list empty. */
async function readNamed(client: ApiClient, subscriptionId: string, ids: string[]): Promise<Row[]> {
	const alerts = await collect(listFraudAlerts(client, { subscriptionId }));
	return ids.map((id) => {
		const alert = alerts.find(({ eventId }) => asText(eventId)?.toLowerCase() === id);
		if (alert) return alert;
		throw new Problem(
			`The Azure subscription has no alert ${quote(id)}`,
			"Use the 'eventId' and 'subscriptionId' of a row from Fraud Alert > Get Many.",
		);
	});
}

function statusPath(subscriptionId: string): string {
	return route`/v1/fraudEvents/subscription/${subscriptionId}/status`;
}

function changeOf(
	alerts: Row[],
	subscriptionId: string,
	status: string,
	reason?: string,
): PlannedWrite<Row[]> | undefined {
	const differs = ({ eventStatus, resolvedReason }: Row): boolean =>
		lettersOf(eventStatus) !== lettersOf(status) ||
		(reason !== undefined && lettersOf(resolvedReason) !== lettersOf(reason));
	if (!alerts.some(differs)) return undefined;
	const EventIds = alerts.map(({ eventId }) => eventId ?? null);
	return {
		request: {
			method: 'POST',
			path: statusPath(subscriptionId),
			headers: NEW_EVENTS_MODEL,
			body: { EventIds, EventStatus: status, ResolvedReason: reason },
		},
		isShownBy: (now) => !now.some(differs),
		maySendAgain: () => true,
		doubt(last) {
			const alert = last?.find(differs);
			const why = reason ? `, with the reason ${quote(alert?.resolvedReason ?? 'none')}` : '';
			return {
				message: alert
					? `Partner Center still shows the alert ${quote(alert.eventId)} as ${quote(alert.eventStatus)}${why}`
					: 'Partner Center has not confirmed the change of the alerts',
				cure: 'Run the node again, which does no harm.',
			};
		},
	};
}

export const update: Operation = {
	effect: 'changes',
	fields: [
		{ ...azureSubscriptionField, required: true },
		{
			displayName: 'Alert IDs',
			name: 'eventIds',
			type: 'string',
			default: '',
			required: true,
			description:
				"The 'eventId' of each alert from Get Many, as a list or with commas between them",
		},
		{ ...statusField, default: 'Investigating' },
		{
			displayName: 'Reason',
			name: 'resolvedReason',
			type: 'options',
			displayOptions: { show: { status: ['Resolved'] } },
			options: [
				{ name: 'Fraud', value: 'Fraud', description: 'It was fraud or abuse' },
				{ name: 'Ignore', value: 'Ignore', description: 'The activity was expected' },
			],
			default: 'Fraud',
		},
		simplifyField,
	],
	simplify: simplifyAlert,
	async *run(call) {
		const ids = [...new Set(splitList(call.value('eventIds')).map((id) => id.toLowerCase()))];
		if (ids.length === 0) {
			throw new Problem(
				"'Alert IDs' is empty, and Microsoft would take that for every alert of the subscription",
				"Enter the 'eventId' of each alert, from Fraud Alert > Get Many.",
			);
		}
		const subscriptionId = call.id('subscriptionId');
		const status = call.requiredChoice('status', 'Status', STATUSES);
		const reason =
			status === 'Resolved'
				? call.requiredChoice('resolvedReason', 'Reason', ['Fraud', 'Ignore'])
				: undefined;

		const { client, writer } = call;
		const { after } = await writer.write({
			client,
			subject: `${statusPath(subscriptionId)} ${ids.join()}`,
			wanted: { status, reason },
			read: async () => await readNamed(client, subscriptionId, ids),
			plan: (alerts) => changeOf(alerts, subscriptionId, status, reason),
		});
		yield* after.map(alertRow);
	},
};
