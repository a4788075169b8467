import { verify } from 'node:crypto';

import type { Fetcher } from './download';
import { readSignatureHeaders, type IncomingHeaders, type SignatureClaim } from './headers';
import { pass, refuse, type Checked } from './refusal';
import type { Signer, SignerStore } from './signerStore';
import { allowedUrl } from './trust';

const MAX_BODY_BYTES = 256 * 1024;

export interface Delivery {
	body: Buffer;
	headers: IncomingHeaders;
}

export function signatureHolds(
	body: Buffer,
	claim: SignatureClaim,
	{ key }: Pick<Signer, 'key'>,
): boolean {
	return verify(claim.hash, body, key, claim.signature);
}

/** Cheap checks come first, and the body is not read before the last one. */
export async function verifyDelivery(
	{ body, headers }: Delivery,
	signers: SignerStore,
	fetcher: Fetcher,
): Promise<Checked<SignatureClaim>> {
	if (body.length > MAX_BODY_BYTES)
		return refuse(413, `The body is over ${MAX_BODY_BYTES / 1024} kB`);
	const claim = readSignatureHeaders(headers);
	if (!claim.ok) return claim;

	const url = allowedUrl(claim.value.certificateUrl, signers.trust.signerPrefixes);
	if (!url) return refuse(401, 'The certificate URL is not under an allowed prefix');
	if (signers.cached(url).some((signer) => signatureHolds(body, claim.value, signer))) return claim;

	// Either the signer is new to us, or it was renewed at the same URL.
	const current = await signers.lookUp(url, fetcher);
	if (!current.ok) return current;
	return signatureHolds(body, claim.value, current.value)
		? pass(claim.value)
		: refuse(401, 'The signature does not match the body');
}
