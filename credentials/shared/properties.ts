import type { INodeProperties } from 'n8n-workflow';

import type { Service } from '../../nodes/MicrosoftPartnerCenter/plumbing/api/clouds';
import { apiHostName, loginEndpoint, scopeFor } from './expressions';

const SIGN_IN: INodeProperties[] = [
	{
		displayName: 'Sign-In Type',
		name: 'grantType',
		type: 'options',
		options: [
			{
				name: 'App + User',
				value: 'authorizationCode',
				description: 'A user signs in with MFA. Every operation works.',
			},
			{
				name: 'App Only',
				value: 'clientCredentials',
				description:
					'No user signs in. Microsoft refuses usage, provisioning status, a single invoice or its PDF, licenses, fraud alerts, resellers, referrals and prices.',
			},
		],
		default: 'authorizationCode',
		hint: 'For App + User, add the redirect URL to your app in Microsoft Entra, as a Web redirect URI. Fill in the tenant further down to connect.',
	},
	{
		displayName: 'Client ID',
		name: 'clientId',
		type: 'string',
		default: '',
		required: true,
		hint: "The Application (client) ID on the app's Overview page in Entra",
	},
	{
		displayName: 'Authentication',
		name: 'clientCredentialType',
		type: 'options',
		options: [
			{ name: 'Client Secret', value: 'clientSecret' },
			{ name: 'Certificate', value: 'certificate' },
		],
		default: 'clientSecret',
		description: 'How the app proves to Entra who it is',
		hint: 'A certificate needs n8n 2.28 or later',
	},
	{
		displayName: 'Client Secret',
		name: 'clientSecret',
		type: 'string',
		typeOptions: { password: true },
		displayOptions: { show: { clientCredentialType: ['clientSecret'] } },
		default: '',
		required: true,
		hint: "The secret's value, not its ID",
	},
	{
		displayName: 'Private Key',
		name: 'privateKey',
		type: 'string',
		typeOptions: { password: true, rows: 4 },
		displayOptions: { show: { clientCredentialType: ['certificate'] } },
		default: '',
		required: true,
		description: 'The RSA key of the certificate, in PEM form and without a passphrase',
	},
	{
		displayName: 'Certificate',
		name: 'certificate',
		type: 'string',
		typeOptions: { password: true, rows: 4 },
		displayOptions: { show: { clientCredentialType: ['certificate'] } },
		default: '',
		required: true,
		description: 'The certificate that you uploaded to the app, in PEM form',
	},
];

const LOCATION: INodeProperties[] = [
	{
		displayName: 'Tenant ID',
		name: 'tenantId',
		type: 'string',
		default: '',
		required: true,
		placeholder: 'e.g. contoso.onmicrosoft.com',
		hint: "The ID or domain of your own partner tenant, not a customer's. If the test fails without a clear cause, as it does for a wrong tenant, run Registration > Diagnose in a node.",
	},
	{
		displayName: 'Cloud',
		name: 'cloud',
		type: 'options',
		options: [
			{ name: 'Global', value: 'global' },
			{ name: 'US Government', value: 'usGovernment' },
			{ name: 'China (21Vianet)', value: 'china' },
			{ name: 'Custom', value: 'custom' },
		],
		default: 'global',
		description: 'An integration sandbox is in the same cloud as its partner account',
	},
	{
		displayName: 'Login URL',
		name: 'loginUrl',
		type: 'string',
		displayOptions: { show: { cloud: ['custom'] } },
		default: '',
		required: true,
		placeholder: 'e.g. https://login.example.com',
		hint: 'Must be https, except for localhost',
	},
	{
		displayName: 'API URL',
		name: 'apiUrl',
		type: 'string',
		displayOptions: { show: { cloud: ['custom'] } },
		default: '',
		required: true,
		placeholder: 'e.g. https://api.example.com',
		hint: 'Must be https, except for localhost. It is also the audience of the tokens.',
	},
];

function derived(displayName: string, name: string, value: string): INodeProperties {
	return { displayName, name, type: 'hidden', default: value };
}

export function credentialProperties(service: Service): INodeProperties[] {
	return [
		...SIGN_IN,
		...LOCATION,
		derived('Authorization URL', 'authUrl', loginEndpoint('authorize')),
		derived('Access Token URL', 'accessTokenUrl', loginEndpoint('token')),
		derived('Scope', 'scope', scopeFor(service)),
		derived('Auth URI Query Parameters', 'authQueryParameters', 'prompt=select_account'),
		// The HTTP Request node can use the credential too, and must not take its token elsewhere.
		derived('Allowed HTTP Request Domains', 'allowedHttpRequestDomains', 'domains'),
		derived('Allowed Domains', 'allowedDomains', apiHostName(service)),
		derived('Token Request Authentication', 'authentication', 'body'),
		{
			displayName: 'Send Additional Body Properties',
			name: 'sendAdditionalBodyProperties',
			type: 'hidden',
			default: false,
		},
	];
}
