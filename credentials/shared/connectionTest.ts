import type { ICredentialTestRequest, IHttpRequestOptions } from 'n8n-workflow';

import type { Service } from '../../nodes/MicrosoftPartnerCenter/plumbing/api/clouds';
import { testBaseUrl } from './expressions';

type Rules = NonNullable<ICredentialTestRequest['rules']>;
type Cures = { unauthorized: string; forbidden: string };

const FORBIDDEN_CODES = [
	'Forbidden',
	'forbidden',
	'accessDenied',
	'Authorization_RequestDenied',
	'403',
];

/** Before 2.9, n8n ignores every status when told to ignore some, so Graph's own code is read. */
function refusalsInBody({ unauthorized, forbidden }: Cures): Rules {
	const refused = `The token was refused, or has expired and this n8n cannot renew it in a test. ${unauthorized}`;
	return [
		...['InvalidAuthenticationToken', 'Unauthorized', '401'].map((value) => ({
			value,
			message: refused,
		})),
		...FORBIDDEN_CODES.map((value) => ({ value, message: `Access was denied. ${forbidden}` })),
	].map((rule) => ({ type: 'responseSuccessBody', properties: { key: 'error.code', ...rule } }));
}

/** Entra hands out tokens that the API then refuses, so only a real call proves a credential. */
export function connectionTest(
	service: Service,
	request: Pick<IHttpRequestOptions, 'url' | 'qs' | 'ignoreHttpStatusErrors'>,
	cures: Cures,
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
			...(request.ignoreHttpStatusErrors ? refusalsInBody(cures) : []),
			// n8n reads both kinds of rule from one list, though its type allows only one kind.
		] as Rules,
	};
}
