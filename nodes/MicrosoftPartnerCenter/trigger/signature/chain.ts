import type { X509Certificate } from 'node:crypto';

import { issuerUrls, isValidAt, wasIssuedBy } from './certificates';
import { downloadCertificate, type Fetcher } from './download';
import { pass, refuse, type Checked, type Refusal } from './refusal';
import { allowedUrl, type Trust } from './trust';

const MAX_INTERMEDIATES = 4;
const MAX_URLS_AN_ISSUER = 2;

export interface ChainSettings {
	trust: Trust;
	fetcher: Fetcher;
	now: number;
}

async function findIssuer(
	certificate: X509Certificate,
	{ trust, fetcher }: ChainSettings,
): Promise<Checked<X509Certificate>> {
	const urls = issuerUrls(certificate).flatMap(
		(url) => allowedUrl(url, trust.issuerPrefixes) ?? [],
	);
	let refusal: Refusal = refuse(401, 'The certificate chain does not lead to a trusted root');
	for (const url of urls.slice(0, MAX_URLS_AN_ISSUER)) {
		let issuer = await downloadCertificate(url, 'issuing', fetcher);
		if (issuer.ok && !issuer.value.ca) {
			issuer = refuse(401, 'An issuer in the chain is not a certificate authority');
		}
		if (issuer.ok && !wasIssuedBy(certificate, issuer.value)) {
			issuer = refuse(401, 'A certificate in the chain was not signed by its issuer');
		}
		if (issuer.ok) return issuer;
		// While one address may yet answer, the delivery is worth another try.
		if (refusal.status !== 503) refusal = issuer;
	}
	return refusal;
}

/** Follows issuers from the signer up to a trusted root, and gives the chain in that order. */
export async function buildChain(
	signer: X509Certificate,
	settings: ChainSettings,
): Promise<Checked<X509Certificate[]>> {
	const { trust, now } = settings;
	const chain = [signer];
	for (let current = signer; ;) {
		if (!isValidAt(current, now)) {
			const which = current === signer ? 'The signing certificate' : 'An issuing certificate';
			return refuse(401, `${which} has expired or is not valid yet`);
		}
		const root = trust.roots.find((one) => isValidAt(one, now) && wasIssuedBy(current, one));
		if (root) return pass([...chain, root]);
		if (chain.length > MAX_INTERMEDIATES) return refuse(401, 'The certificate chain is too long');

		const issuer = await findIssuer(current, settings);
		if (!issuer.ok) return issuer;
		if (chain.some((earlier) => earlier.raw.equals(issuer.value.raw))) {
			return refuse(401, 'The certificate chain loops');
		}
		current = issuer.value;
		chain.push(current);
	}
}
