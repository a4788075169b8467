import { failure, quote, success, type Result } from '../common/problem';
import { isHttpsOrLoopback, parseUrl } from '../common/urls';

export type MicrosoftCloud = 'global' | 'usGovernment' | 'china';
export type Hosts = Partial<Record<MicrosoftCloud, string>>;

/** An API with a token audience, and so a credential, of its own. */
export interface Service {
	label: string;
	credentialType: string;
	hosts: Hosts;
	delegatedPermission: string;
	/** What to do about a refusal for want of rights. Partner Center's depends on the call. */
	permissionCure?: string;
	needsUser?: boolean;
}

export const LOGIN_HOSTS: Hosts = {
	global: 'https://login.microsoftonline.com',
	usGovernment: 'https://login.microsoftonline.us',
	china: 'https://login.partner.microsoftonline.cn',
};

export const PARTNER_CENTER: Service = {
	label: 'Partner Center',
	credentialType: 'microsoftPartnerCenterOAuth2Api',
	hosts: {
		global: 'https://api.partnercenter.microsoft.com',
		usGovernment: 'https://api.partnercenter.microsoft.com',
		china: 'https://partner.partnercenterapi.microsoftonline.cn',
	},
	delegatedPermission: 'user_impersonation',
};

export const BILLING: Service = {
	label: 'Microsoft Graph',
	credentialType: 'microsoftPartnerCenterBillingOAuth2Api',
	hosts: {
		global: 'https://graph.microsoft.com',
		usGovernment: 'https://graph.microsoft.us',
		china: 'https://microsoftgraph.chinacloudapi.cn',
	},
	delegatedPermission: 'PartnerBilling.Read.All',
	permissionCure: 'Give the app PartnerBilling.Read.All, with admin consent.',
};

export const GDAP: Service = {
	...BILLING,
	credentialType: 'microsoftPartnerCenterGdapOAuth2Api',
	// Whatever the app has been granted, so that one with the read permission alone can sign in.
	delegatedPermission: '.default',
	permissionCure:
		'Give the app DelegatedAdminRelationship.Read.All, or ReadWrite.All for changes, with admin consent, and reconnect. A user needs MFA, and for changes the role Admin agent.',
};

export const REFERRALS: Service = {
	label: 'The referrals API',
	credentialType: 'microsoftPartnerCenterReferralsOAuth2Api',
	hosts: {
		global: 'https://api.partner.microsoft.com',
		usGovernment: 'https://api.partner.microsoft.com',
	},
	delegatedPermission: 'user_impersonation',
	permissionCure: 'Give the user the role Referral Admin or Referral User.',
	needsUser: true,
};

export const PRICES: Service = {
	...REFERRALS,
	label: 'The price list API',
	permissionCure: 'Give the user the role Admin agent or Sales agent.',
};

export interface CloudSettings {
	cloud: MicrosoftCloud | 'custom';
	loginUrl?: string;
	apiUrl?: string;
}

export interface Endpoint {
	service: Service;
	cloud: CloudSettings['cloud'];
	/** Without a closing slash. */
	baseUrl: string;
}

function parseCustomUrl(label: string, text = ''): Result<string> {
	const url = parseUrl(text.trim());
	if (url && isHttpsOrLoopback(url) && !url.search) {
		return success(url.origin + url.pathname.replace(/\/+$/, ''));
	}
	return failure(
		`The credential's '${label}' is not a plain https address`,
		'Enter an https URL without a query or user name. Plain http is for this machine (localhost) only.',
	);
}

export function resolveEndpoint(service: Service, settings: CloudSettings): Result<Endpoint> {
	const { cloud } = settings;
	if (cloud === 'custom') {
		const login = parseCustomUrl('Login URL', settings.loginUrl);
		if (!login.ok) return login;
		const api = parseCustomUrl('API URL', settings.apiUrl);
		return api.ok ? success({ service, cloud, baseUrl: api.value }) : api;
	}
	const baseUrl = service.hosts[cloud];
	if (baseUrl) return success({ service, cloud, baseUrl });
	return failure(
		`${service.label} is not offered in the cloud ${quote(cloud)}`,
		"Choose another 'Cloud' in the credential.",
	);
}
