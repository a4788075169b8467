import type { ApiClient, ApiReply, ApiRequest } from '../../plumbing/api/client';
import { asText, asTexts, isRow, type Row } from '../../plumbing/common/json';
import { attempt, Problem, unwrap } from '../../plumbing/common/problem';
import type { Registration } from './registration';

const PATH = '/webhooks/v1/registration';

/** Only a 404 or an empty reply means "nothing registered". Every other failure is thrown. */
export async function fetchRegistration(client: ApiClient): Promise<Row | undefined> {
	const result = await attempt(async () => await client.send({ path: PATH }));
	if (!result.ok && result.problem.facts.status === 404) return undefined;
	const reply = unwrap(result);
	const body = client.readJson(reply);
	if (isRow(body) && asText(body.webhookUrl)) {
		// Taken for an empty list, it would cost a shared system its events.
		const events = body.webhookEvents ?? [];
		if (Array.isArray(events) && asTexts(events).length === events.length) return body;
		throw client.unreadable(reply);
	}
	const isEmpty =
		!body || (isRow(body) && ('webhookUrl' in body || Object.keys(body).length === 0));
	if (isEmpty) return undefined;
	throw client.unreadable(reply);
}

export function toRegistration(row: Row): Registration {
	return {
		url: asText(row.webhookUrl) ?? '',
		events: asTexts(row.webhookEvents),
		signatureInOwnHeader: row.signatureTokenToMsSignatureHeader === true,
		properties: row.properties ?? undefined,
	};
}

export async function fetchEventTypes(client: ApiClient): Promise<string[]> {
	const names = asTexts(await client.json({ path: `${PATH}/events` }));
	if (names.length === 0) throw new Problem('Partner Center lists no events', 'Try again later.');
	return names;
}

export interface RegistrationStore {
	read(): Promise<Registration | undefined>;
	write(registration: Registration, { exists }: { exists: boolean }): Promise<void>;
}

export function registrationStore(
	client: ApiClient,
	send = async (request: ApiRequest): Promise<ApiReply> => await client.send(request),
): RegistrationStore {
	return {
		async read() {
			const row = await fetchRegistration(client);
			return row && toRegistration(row);
		},
		async write({ url, events, signatureInOwnHeader, properties }, { exists }) {
			await send({
				method: exists ? 'PUT' : 'POST',
				path: PATH,
				body: {
					WebhookUrl: url,
					WebhookEvents: events,
					SignatureTokenToMsSignatureHeader: signatureInOwnHeader,
					Properties: properties,
				},
			});
		},
	};
}
