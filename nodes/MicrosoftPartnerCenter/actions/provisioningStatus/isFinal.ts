import { asText, type Row } from '../../plumbing/common/json';

/** Subscriptions and orders have different words for the end. An unknown word is not the end. */
const FINAL_STATUSES = ['success', 'failed', 'fulfilled', 'unfulfilled'];

export function isFinal({ status }: Row): boolean {
	return FINAL_STATUSES.includes(asText(status)?.toLowerCase() ?? '');
}
