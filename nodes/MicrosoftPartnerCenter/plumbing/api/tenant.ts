import { createHash } from 'node:crypto';

import { asRow, asText, parseJson, type Row } from '../common/json';
import { asGuid } from '../input/ids';
import type { Endpoint } from './clouds';

const HASH_LENGTH = 8;

/** Whose data a credential reads. Both parts are hashes that include the cloud. */
export interface Tenant {
	/** From the credential's Tenant ID, which can be a GUID or any of the tenant's domains. */
	name: string;
	/** From the token. An edited credential keeps its old tenant's token until it is reconnected. */
	id?: string;
}

export interface SignIn {
	tenantId?: string;
	oauthTokenData?: unknown;
}

/** Microsoft may make its tokens unreadable, and the name then decides alone. */
function claimsOf({ oauthTokenData }: SignIn): Row {
	const [, claims = ''] = (asText(asRow(oauthTokenData).access_token) ?? '').split('.');
	return asRow(parseJson(Buffer.from(claims, 'base64url')));
}

/** Whose token n8n has stored. It keeps one until it expires, whatever is changed in the credential. */
export type StoredToken = 'none' | 'user' | 'app' | 'unreadable';

export function storedTokenOf(signIn: SignIn): StoredToken {
	if (!asRow(signIn.oauthTokenData).access_token) return 'none';
	const { scp, idtyp, oid, sub } = claimsOf(signIn);
	if (scp) return 'user';
	return idtyp === 'app' || (oid && oid === sub) ? 'app' : 'unreadable';
}

/** The tenant that n8n's stored token is for. Only an ID can contradict it, since a token names no domain of its tenant. */
export interface TokenTenant {
	id: string;
	isAsEntered?: boolean;
}

export function tokenTenantOf(signIn: SignIn): TokenTenant | undefined {
	const [id, entered] = [claimsOf(signIn).tid, signIn.tenantId].map((one) =>
		asGuid(asText(one) ?? ''),
	);
	return id ? { id, isAsEntered: entered ? entered === id : undefined } : undefined;
}

export function tenantOf({ cloud, baseUrl }: Endpoint, signIn: SignIn): Tenant {
	const hash = (text: string): string =>
		createHash('sha256')
			.update(`${cloud} ${baseUrl} ${text.replace(/[\s\u200b\ufeff"'{}]/g, '').toLowerCase()}`)
			.digest('base64url')
			.slice(0, HASH_LENGTH);
	const claim = asText(claimsOf(signIn).tid);
	return { name: hash(String(signIn.tenantId ?? '')), ...(claim && { id: hash(claim) }) };
}

export function isSameTenant(one: Tenant, other: Tenant): boolean {
	return one.id && other.id ? one.id === other.id : one.name === other.name;
}

export function markOf({ id, name }: Tenant): string {
	return id ?? name;
}
