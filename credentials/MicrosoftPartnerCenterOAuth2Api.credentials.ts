import type { Icon, ICredentialTestRequest, ICredentialType, INodeProperties } from 'n8n-workflow';

import { PARTNER_CENTER } from '../nodes/MicrosoftPartnerCenter/plumbing/api/clouds';
import { connectionTest } from './shared/connectionTest';
import { credentialProperties } from './shared/properties';

export class MicrosoftPartnerCenterOAuth2Api implements ICredentialType {
	name = 'microsoftPartnerCenterOAuth2Api';

	extends = ['oAuth2Api'];

	displayName = 'Microsoft Partner Center OAuth2 API';

	documentationUrl = 'https://www.npmjs.com/package/n8n-nodes-microsoft-partner-center#connect';

	icon: Icon = {
		light: 'file:../icons/partnerCenter.svg',
		dark: 'file:../icons/partnerCenter.dark.svg',
	};

	properties: INodeProperties[] = credentialProperties(PARTNER_CENTER);

	test: ICredentialTestRequest = connectionTest(
		PARTNER_CENTER,
		{ url: '/v1/customers', qs: { size: 1 } },
		{
			unauthorized:
				'With App + User, sign in again with multi-factor authentication (MFA). With App Only, link the app under App management in Partner Center.',
			forbidden:
				'The user must be in the AdminAgents group of a direct-bill partner or indirect provider. Indirect resellers have no API access.',
		},
	);
}
