import type { ApiClient } from '../api/client';
import { PARTNER_CENTER, REFERRALS, type Service } from '../api/clouds';
import { SECOND } from '../common/time';
import type { Sources } from '../events/resourceLookups';
import type { Environment } from './environment';

/** Partner Center is waiting for its answer meanwhile. */
const DETAILS_DEADLINE = 4 * SECOND;

export function detailSources(environment: Environment): Sources {
	const deadline = AbortSignal.timeout(DETAILS_DEADLINE);
	function connectOnce(service: Service): () => Promise<ApiClient> {
		let client: Promise<ApiClient> | undefined;
		return async () => {
			client ??= environment.connect(service).then((one) => one.until(deadline));
			return await client;
		};
	}
	return {
		partnerCenter: connectOnce(PARTNER_CENTER),
		referrals: environment.hasReferralsCredential ? connectOnce(REFERRALS) : undefined,
	};
}
