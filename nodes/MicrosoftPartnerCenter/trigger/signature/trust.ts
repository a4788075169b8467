import { X509Certificate } from 'node:crypto';

import { failure, quote, success, type Result } from '../../plumbing/common/problem';
import { isHttpsOrLoopback, parseUrl, withoutSecrets } from '../../plumbing/common/urls';
import { certificatesInText } from './certificates';
import { SHIPPED_ROOTS } from './roots';

/** The whole host must match: any Azure customer can have a name under blob.core.windows.net. */
const SIGNER_PREFIXES = ['https://3psostorageacct.blob.core.windows.net/cert/'];
const DOCUMENTED_SIGNER_FILES = [
	'pcnotifications-dispatch.microsoft.com.cer',
	'pcnotifications.microsoft.com.cer',
];

export const DOCUMENTED_SIGNER_URL = SIGNER_PREFIXES[0] + DOCUMENTED_SIGNER_FILES[0];

/** Certificates name their issuers over plain http. That is safe, as each is checked by signature. */
const ISSUER_PREFIXES = [
	'www.microsoft.com/pkiops/certs/',
	'caissuers.microsoft.com/pkiops/certs/',
	'cacerts.digicert.com/',
].flatMap((place) => [`http://${place}`, `https://${place}`]);

export interface Trust {
	signerPrefixes: string[];
	issuerPrefixes: string[];
	roots: X509Certificate[];
}

export interface TrustOptions {
	certificateUrlPrefixes?: string;
	trustedRoots?: string;
}

function parsePrefixes(text = ''): Result<string[]> {
	const prefixes: string[] = [];
	for (const entry of text.split(/[\s,;"'\p{Cf}]+/u).filter(Boolean)) {
		const url = parseUrl(entry);
		if (!url || !isHttpsOrLoopback(url)) {
			return failure(
				`'Certificate URL Prefixes' has an entry that is not an https URL: ${quote(withoutSecrets(entry))}`,
				'Write one https URL a line. Plain http is for this machine (localhost) only.',
			);
		}
		prefixes.push(url.origin + url.pathname);
	}
	return success(prefixes);
}

function parseRoots(text = ''): Result<X509Certificate[]> {
	const roots = text.trim() ? certificatesInText(text) : [];
	if (roots.every((root): root is X509Certificate => root?.ca === true)) return success(roots);
	return failure(
		"'Trusted Roots' has an entry that is not a CA certificate",
		'Paste each root whole, from -----BEGIN CERTIFICATE----- to -----END CERTIFICATE-----.',
	);
}

export function parseTrust(options: TrustOptions): Result<Trust> {
	const prefixes = parsePrefixes(options.certificateUrlPrefixes);
	if (!prefixes.ok) return prefixes;
	const roots = parseRoots(options.trustedRoots);
	if (!roots.ok) return roots;
	return success({
		signerPrefixes: [...SIGNER_PREFIXES, ...prefixes.value],
		issuerPrefixes: [...ISSUER_PREFIXES, ...prefixes.value],
		roots: [...SHIPPED_ROOTS.map((pem) => new X509Certificate(pem)), ...roots.value],
	});
}

function asFolder(prefix: string): string {
	return prefix.endsWith('/') ? prefix : `${prefix}/`;
}

/** The URL to fetch, if it is allowed. The query is dropped, so it cannot multiply downloads. */
export function allowedUrl(text: string, prefixes: string[]): string | undefined {
	const url = parseUrl(text);
	// A server may decode these after the prefix was checked, and so step out of it.
	if (!url || url.username || url.password || /%(2[5ef]|5c|00)|;/i.test(url.pathname)) {
		return undefined;
	}
	const normal = url.origin + url.pathname;
	const isAllowed = prefixes.some(
		(prefix) => normal === prefix || normal.startsWith(asFolder(prefix)),
	);
	return isAllowed ? normal : undefined;
}

/** Whether Microsoft's documentation or the user names this very file, so a sender did not invent it. */
export function isExpectedSignerUrl(url: string, { signerPrefixes }: Trust): boolean {
	return signerPrefixes.some(
		(prefix) =>
			url === prefix || DOCUMENTED_SIGNER_FILES.some((file) => url === asFolder(prefix) + file),
	);
}
