import { X509Certificate } from 'node:crypto';

const PEM_BLOCK = /-----BEGIN CERTIFICATE-----([^-]*)-----END CERTIFICATE-----/g;
const DER_SEQUENCE = 0x30;

function fromDer(der: Buffer): X509Certificate | undefined {
	try {
		return new X509Certificate(der);
	} catch {
		return undefined;
	}
}

/** Reads PEM or bare base64, also when pasting has flattened or escaped its line breaks. */
export function certificatesInText(text: string): Array<X509Certificate | undefined> {
	const unescaped = text.replace(/\\[rn]/g, '');
	const blocks = [...unescaped.matchAll(PEM_BLOCK)].map(([, base64]) => base64);
	return (blocks.length > 0 ? blocks : [unescaped]).map((base64) =>
		fromDer(Buffer.from(base64.replace(/[^A-Za-z0-9+/]/g, ''), 'base64')),
	);
}

/** Which encoding Microsoft serves its signer in is unknown, so DER, PEM and base64 are all read. */
export function parseCertificate(bytes: Buffer): X509Certificate | undefined {
	return bytes[0] === DER_SEQUENCE ? fromDer(bytes) : certificatesInText(bytes.toString())[0];
}

export function isValidAt(certificate: X509Certificate, now: number): boolean {
	return Date.parse(certificate.validFrom) <= now && now <= Date.parse(certificate.validTo);
}

export function wasIssuedBy(certificate: X509Certificate, issuer: X509Certificate): boolean {
	try {
		return certificate.checkIssued(issuer) && certificate.verify(issuer.publicKey);
	} catch {
		return false;
	}
}

export function issuerUrls(certificate: X509Certificate): string[] {
	const entries = (certificate.infoAccess ?? '').matchAll(/^CA Issuers - URI:(http.*)$/gm);
	return [...entries].map(([, url]) => url);
}
