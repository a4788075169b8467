import type { ICredentialTestRequest, IHttpRequestOptions } from 'n8n-workflow';

import type { Service } from '../../nodes/MicrosoftPartnerCenter/api/clouds';
import { testBaseUrl } from './expressions';

/** Entra hands out tokens that the API then refuses, so only a real call proves a credential. */
export function connectionTest(
	service: Service,
	request: Pick<IHttpRequestOptions, 'url' | 'qs' | 'ignoreHttpStatusErrors'>,
	cures: { unauthorized: string; forbidden: string },
): ICredentialTestRequest {
	return {
		request: { baseURL: testBaseUrl(service), disableFollowRedirect: true, ...request },
		rules: [
			{
				type: 'responseCode',
				properties: { value: 401, message: `The token was refused. ${cures.unauthorized}` },
			},
			{
				type: 'responseCode',
				properties: { value: 403, message: `Access was denied. ${cures.forbidden}` },
			},
		],
	};
}
