import type { Sources } from '../../domain/events/resourceLookups';
import type { ApiClient } from '../../plumbing/api/client';
import { PARTNER_CENTER, REFERRALS, type Service } from '../../plumbing/api/clouds';
import { BACKGROUND_RETRIES } from '../../plumbing/api/retries';
import { SECOND } from '../../plumbing/common/time';
import type { Environment } from '../environment';

const DETAILS_DEADLINE = 15 * SECOND;

/** A delivered event must not wait long for its details. Recovered ones are late anyway, and many. */
export function detailSources(
	environment: Environment,
	{ isRecovered }: { isRecovered: boolean },
): Sources {
	const deadline = environment.clock.deadline(DETAILS_DEADLINE);
	async function connect(service: Service): Promise<ApiClient> {
		return isRecovered
			? await environment.connect(service, BACKGROUND_RETRIES)
			: (await environment.connect(service)).until(deadline);
	}
	function connectOnce(service: Service): () => Promise<ApiClient> {
		let client: Promise<ApiClient> | undefined;
		return async () => {
			client ??= connect(service);
			return await client;
		};
	}
	return {
		partnerCenter: connectOnce(PARTNER_CENTER),
		referrals: environment.hasReferralsCredential ? connectOnce(REFERRALS) : undefined,
	};
}
