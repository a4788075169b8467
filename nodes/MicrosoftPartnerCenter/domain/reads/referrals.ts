import type { ApiClient } from '../../plumbing/api/client';
import type { Row } from '../../plumbing/common/json';
import { route } from '../../plumbing/common/urls';

export const REFERRALS_PATH = '/v1.0/engagements/referrals';

export function referralPath(referralId: string): string {
	return REFERRALS_PATH + route`/${referralId}`;
}

export async function getReferral(client: ApiClient, referralId: string): Promise<Row> {
	return await client.row({ path: referralPath(referralId) });
}
