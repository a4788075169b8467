import type { IWebhookFunctions } from 'n8n-workflow';

import type { ApiClient } from '../api/client';
import { PARTNER_CENTER, REFERRALS, type Service } from '../api/clouds';
import { INTERACTIVE_RETRIES } from '../api/retries';
import { SECOND } from '../common/time';
import type { Sources } from '../events/resourceLookups';
import { connect, credentialIdOf } from '../host/connect';

/** Partner Center is waiting for its answer meanwhile. */
const DETAILS_DEADLINE = 4 * SECOND;

export function detailSources(context: IWebhookFunctions): Sources {
	const deadline = AbortSignal.timeout(DETAILS_DEADLINE);
	function connectOnce(service: Service): () => Promise<ApiClient> {
		let client: Promise<ApiClient> | undefined;
		return async () => {
			client ??= connect(context, service, INTERACTIVE_RETRIES).then((one) => one.until(deadline));
			return await client;
		};
	}
	return {
		partnerCenter: connectOnce(PARTNER_CENTER),
		referrals: credentialIdOf(context, REFERRALS) ? connectOnce(REFERRALS) : undefined,
	};
}
