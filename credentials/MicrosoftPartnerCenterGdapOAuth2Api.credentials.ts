import type { Icon, ICredentialTestRequest, ICredentialType, INodeProperties } from 'n8n-workflow';

import { GDAP } from '../nodes/MicrosoftPartnerCenter/plumbing/api/clouds';
import { connectionTest } from './shared/connectionTest';
import { credentialProperties } from './shared/properties';

export class MicrosoftPartnerCenterGdapOAuth2Api implements ICredentialType {
	name = 'microsoftPartnerCenterGdapOAuth2Api';

	extends = ['oAuth2Api'];

	displayName = 'Microsoft Partner Center GDAP OAuth2 API';

	documentationUrl = 'https://www.npmjs.com/package/n8n-nodes-microsoft-partner-center#connect';

	icon: Icon = {
		light: 'file:../icons/partnerCenter.svg',
		dark: 'file:../icons/partnerCenter.dark.svg',
	};

	properties: INodeProperties[] = credentialProperties(GDAP);

	test: ICredentialTestRequest = connectionTest(
		GDAP,
		{ url: '/v1.0/tenantRelationships/delegatedAdminRelationships' },
		{
			unauthorized: 'Check the cloud, then reconnect.',
			forbidden:
				'Give the app the Microsoft Graph permission DelegatedAdminRelationship.Read.All, with admin consent.',
		},
	);
}
