import type { ApiRequest } from '../../plumbing/api/client';
import type { Row } from '../../plumbing/common/json';

export const RESELLERS: ApiRequest = {
	path: '/v1/relationships',
	query: { relationship_type: 'IsIndirectCloudSolutionProviderOf' },
};

/** Carts and invoice lines name a reseller by its partner ID, and not by its tenant. */
export function resellerIdOf({ mpnId, partnerId }: Row): string | null {
	const id = [mpnId, partnerId].find((one) => typeof one === 'string' || typeof one === 'number');
	return id ? String(id) : null;
}
