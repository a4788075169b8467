import type { Icon, ICredentialTestRequest, ICredentialType, INodeProperties } from 'n8n-workflow';

import { REFERRALS } from '../nodes/MicrosoftPartnerCenter/plumbing/api/clouds';
import { connectionTest } from './shared/connectionTest';
import { credentialProperties } from './shared/properties';

export class MicrosoftPartnerCenterReferralsOAuth2Api implements ICredentialType {
	name = 'microsoftPartnerCenterReferralsOAuth2Api';

	extends = ['oAuth2Api'];

	displayName = 'Microsoft Partner Center Referrals and Prices OAuth2 API';

	documentationUrl = 'https://www.npmjs.com/package/n8n-nodes-microsoft-partner-center#connect';

	icon: Icon = {
		light: 'file:../icons/partnerCenter.svg',
		dark: 'file:../icons/partnerCenter.dark.svg',
	};

	properties: INodeProperties[] = credentialProperties(REFERRALS);

	test: ICredentialTestRequest = connectionTest(
		REFERRALS,
		{ url: '/v1.0/engagements/referrals', qs: { $top: 1 } },
		{
			unauthorized: 'Referrals need App + User and the permission on the Microsoft Partner API.',
			forbidden:
				'Referrals need App + User, and a user with the role Referral Admin or Referral User. Prices need Admin agent or Sales agent instead, and may work though this test fails.',
		},
	);
}
