import { pass, refuse, type Checked } from './refusal';

export type IncomingHeaders = Record<string, string | string[] | undefined>;

export interface SignatureClaim {
	hash: string;
	signature: Buffer;
	certificateUrl: string;
	/** The header that the signature came in. */
	carrier: 'x-ms-signature' | 'authorization';
}

const ALGORITHM = /^rsa-(sha(?:256|384|512))$/i;
const SIGNATURE = /^(?:Signature +)?([A-Za-z0-9+/]{1,2048}={0,2})$/i;
const MAX_URL_LENGTH = 2048;

function single(value: IncomingHeaders[string]): string {
	return typeof value === 'string' ? value.trim() : '';
}

export function readSignatureHeaders(headers: IncomingHeaders): Checked<SignatureClaim> {
	// A proxy in front of n8n may use Authorization for itself, so Microsoft's own header wins.
	const carrier = headers['x-ms-signature'] ? 'x-ms-signature' : 'authorization';
	const value = single(headers[carrier]);
	if (!value) return refuse(401, 'The signature is missing');
	const base64 = SIGNATURE.exec(value)?.[1];
	if (!base64) return refuse(401, 'The signature is not in base64');

	const hash = ALGORITHM.exec(single(headers['x-ms-signature-algorithm']))?.[1];
	if (!hash) return refuse(400, 'The signature algorithm is not rsa-sha256 or stronger');

	const certificateUrl = single(headers['x-ms-certificate-url']);
	if (!certificateUrl || certificateUrl.length > MAX_URL_LENGTH) {
		return refuse(400, 'The certificate URL is missing or too long');
	}
	const signature = Buffer.from(base64, 'base64');
	return pass({ hash: hash.toLowerCase(), signature, certificateUrl, carrier });
}

/** The headers that a further receiver needs to verify the delivery, and no others. */
export function signatureHeaders(
	headers: IncomingHeaders,
	claim: SignatureClaim,
): Record<string, string> {
	const names = [claim.carrier, 'x-ms-signature-algorithm', 'x-ms-certificate-url'];
	return Object.fromEntries(names.map((name) => [name, single(headers[name])]));
}
