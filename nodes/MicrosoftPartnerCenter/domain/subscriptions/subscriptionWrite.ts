import type { ApiClient, ApiRequest } from '../../plumbing/api/client';
import { isRow } from '../../plumbing/common/json';
import type { Subscription } from './facts';
import { parseSubscription } from './subscription';

/** A subscription with the very text that it came as, which a write sends back. */
export interface Snapshot {
	path: string;
	text: string;
	subscription: Subscription;
}

export async function readSnapshot(client: ApiClient, path: string): Promise<Snapshot> {
	const reply = await client.send({ path });
	const row = client.readJson(reply);
	if (!isRow(row)) throw client.unreadable(reply);
	return {
		path,
		text: new TextDecoder().decode(reply.bytes),
		subscription: parseSubscription(row),
	};
}

/** The body is the whole subscription, so it may be sent only while that is as it was read. */
export function patchOf(
	{ path, text, subscription }: Snapshot,
	body: string,
): { request: ApiRequest; maySendAgain(now: Snapshot): boolean } {
	const { etag } = subscription;
	return {
		request: { method: 'PATCH', path, headers: etag ? { 'If-Match': `"${etag}"` } : {}, body },
		maySendAgain: (now) => now.text === text,
	};
}
