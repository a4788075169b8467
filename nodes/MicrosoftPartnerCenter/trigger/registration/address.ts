import { parseUrl } from '../../plumbing/common/urls';

/** The last segment of every trigger's URL. Relays go to no other path. */
export const TRIGGER_PATH = 'microsoft-partner-center';
export const TEST_ENDPOINT = 'webhook-test';
export const WEBHOOK_ID = /^[\w-]{1,64}$/;

/** A trigger's URL: {root}/{endpoint}/{webhookId}/microsoft-partner-center. */
export interface Address {
	root: string;
	/** `webhook` or `webhook-test`, unless n8n is set up otherwise. */
	endpoint: string;
	webhookId: string;
}

export function parseAddress(text: string): Address | undefined {
	const url = parseUrl(text);
	const segments = url?.pathname.split('/') ?? [];
	const [endpoint, webhookId, path] = segments.splice(-3);
	if (!url || path !== TRIGGER_PATH || !endpoint || !WEBHOOK_ID.test(webhookId)) return undefined;
	return { root: url.origin + segments.join('/'), endpoint, webhookId };
}

export function urlOf({ root, endpoint, webhookId }: Address): string {
	return `${root}/${endpoint}/${webhookId}/${TRIGGER_PATH}`;
}
