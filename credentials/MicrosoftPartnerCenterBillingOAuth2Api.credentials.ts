import type { Icon, ICredentialTestRequest, ICredentialType, INodeProperties } from 'n8n-workflow';

import { BILLING } from '../nodes/MicrosoftPartnerCenter/plumbing/api/clouds';
import { connectionTest } from './shared/connectionTest';
import { credentialProperties } from './shared/properties';

export class MicrosoftPartnerCenterBillingOAuth2Api implements ICredentialType {
	name = 'microsoftPartnerCenterBillingOAuth2Api';

	extends = ['oAuth2Api'];

	displayName = 'Microsoft Partner Center Billing OAuth2 API';

	documentationUrl = 'https://www.npmjs.com/package/n8n-nodes-microsoft-partner-center#connect';

	icon: Icon = {
		light: 'file:../icons/partnerCenter.svg',
		dark: 'file:../icons/partnerCenter.dark.svg',
	};

	properties: INodeProperties[] = credentialProperties(BILLING);

	test: ICredentialTestRequest = connectionTest(
		BILLING,
		{
			// Starting an export is costly, so ask for one that cannot exist: a 404 means that we were let in.
			url: '/v1.0/reports/partners/billing/operations/00000000-0000-0000-0000-000000000000',
			ignoreHttpStatusErrors: {
				ignore: true,
				except: [301, 302, 307, 308, 401, 403, 429, 500, 502, 503, 504],
			},
		},
		{
			unauthorized: 'Check the cloud, then reconnect.',
			forbidden:
				'Give the app the Microsoft Graph permission PartnerBilling.Read.All, with admin consent.',
		},
	);
}
