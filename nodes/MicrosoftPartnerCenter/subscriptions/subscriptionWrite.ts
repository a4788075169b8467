import type { ApiClient, ApiRequest } from '../api/client';
import { asRow, asText, isRow, type Row } from '../common/json';

/** A subscription with the very text that it came as, which a write sends back. */
export interface Snapshot {
	path: string;
	text: string;
	subscription: Row;
}

export async function readSnapshot(client: ApiClient, path: string): Promise<Snapshot> {
	const reply = await client.send({ path });
	const subscription = client.readJson(reply);
	if (!isRow(subscription)) throw client.unreadable(reply);
	return { path, text: new TextDecoder().decode(reply.bytes), subscription };
}

/** The body is the whole subscription, so it may be sent only while that is as it was read. */
export function patchOf(
	{ path, text, subscription }: Snapshot,
	body: string,
): { request: ApiRequest; maySendAgain(now: Snapshot): boolean } {
	const etag = asText(asRow(subscription.attributes).etag)?.replace(/^"|"$/g, '');
	return {
		request: { method: 'PATCH', path, headers: etag ? { 'If-Match': `"${etag}"` } : {}, body },
		maySendAgain: (now) => now.text === text,
	};
}
