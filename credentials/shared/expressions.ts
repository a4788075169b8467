import {
	LOGIN_HOSTS,
	type Hosts,
	type Service,
} from '../../nodes/MicrosoftPartnerCenter/plumbing/api/clouds';

// n8n runs the OAuth flow itself, so the URLs must be expressions that it can evaluate.

const HTTPS_OR_LOOPBACK = String.raw`/^(https:\/\/[^@?#]+|http:\/\/(localhost|127(\.\d+){3}|\[::1\])(:\d+)?(\/[^?#]*)?)$/i`;

/** An unusable address becomes a scheme that no client sends to, and whose name is the error. */
function hostOf(hosts: Hosts, fields: string, customField: string): string {
	const custom = String.raw`String(${fields}.${customField} || "").trim().replace(/\/+$/, "")`;
	const checked = `(${HTTPS_OR_LOOPBACK}.test(${custom}) ? ${custom} : "url-must-be-https://")`;
	const known = `(${JSON.stringify(hosts)}[${fields}.cloud] || "not-offered-in-this-cloud://")`;
	return `(${fields}.cloud === "custom" ? ${checked} : ${known})`;
}

const TENANT = String.raw`encodeURIComponent(String($self.tenantId || "").replace(/[\s\u200b\ufeff"'\x7b\x7d]/g, "").toLowerCase())`;

export function loginEndpoint(name: 'authorize' | 'token'): string {
	return `={{ ${hostOf(LOGIN_HOSTS, '$self', 'loginUrl')} + "/" + ${TENANT} + "/oauth2/v2.0/${name}" }}`;
}

/** An API's address is also the audience of its tokens. */
export function scopeFor({ hosts, delegatedPermission }: Service): string {
	const permission = `($self.grantType === "clientCredentials" ? "/.default" : "/${delegatedPermission} offline_access")`;
	return `={{ ${hostOf(hosts, '$self', 'apiUrl')} + ${permission} }}`;
}

export function apiHostName({ hosts }: Service): string {
	return String.raw`={{ ${hostOf(hosts, '$self', 'apiUrl')}.split("/")[2].replace(/:\d+$/, "") }}`;
}

export function testBaseUrl({ hosts }: Service): string {
	return `={{ ${hostOf(hosts, '$credentials', 'apiUrl')} }}`;
}
