import type { KeyObject, X509Certificate } from 'node:crypto';

import { pass, refuse, type Checked } from './refusal';

const MIN_KEY_BITS = 2048;
const MICROSOFT_NAME = /^([a-z0-9*-]+\.)+microsoft\.com$/i;

/** Parsed fields, because text inside one field can imitate another in the printed form. */
function subjectField(certificate: X509Certificate, field: 'O' | 'CN'): unknown {
	return (certificate.toLegacyObject().subject as Record<string, unknown> | undefined)?.[field];
}

function namesOf(certificate: X509Certificate): unknown[] {
	const alternatives = (certificate.subjectAltName ?? '').split(', ');
	const dnsNames = alternatives.filter((name) => name.startsWith('DNS:'));
	return [subjectField(certificate, 'CN'), ...dnsNames.map((name) => name.slice('DNS:'.length))];
}

function publicKeyOf(certificate: X509Certificate): KeyObject | undefined {
	try {
		return certificate.publicKey;
	} catch {
		return undefined;
	}
}

/**
 * A Microsoft issuer is not enough: Azure's customers hold keys to certificates that it issues for
 * azure.com and the like. Only Microsoft holds one for a name under microsoft.com.
 */
export function checkIdentity([signer, issuer]: X509Certificate[]): Checked<KeyObject> {
	if (subjectField(issuer, 'O') !== 'Microsoft Corporation') {
		return refuse(401, 'The signing certificate was not issued by Microsoft Corporation');
	}
	if (!namesOf(signer).some((name) => typeof name === 'string' && MICROSOFT_NAME.test(name))) {
		return refuse(401, "The signer's name is not under microsoft.com");
	}
	const key = publicKeyOf(signer);
	if (
		key?.asymmetricKeyType !== 'rsa' ||
		(key.asymmetricKeyDetails?.modulusLength ?? 0) < MIN_KEY_BITS
	) {
		return refuse(401, `The signer's key is not RSA of ${MIN_KEY_BITS} bits or more`);
	}
	return pass(key);
}
