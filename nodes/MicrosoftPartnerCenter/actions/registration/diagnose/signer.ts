import type { X509Certificate } from 'node:crypto';

import { parseCertificate } from '../../../trigger/signature/certificates';
import type { Fetcher } from '../../../trigger/signature/download';
import { SignerStore } from '../../../trigger/signature/signerStore';
import { DOCUMENTED_SIGNER_URL, type Trust } from '../../../trigger/signature/trust';
import { failed, passed, type Verdict } from './verdict';

export const SIGNER = 'Signing certificate';

function describe({ subject = '', issuer = '', validTo }: X509Certificate): string {
	const oneLine = (name: string): string => name.replaceAll('\n', ', ');
	return `"${oneLine(subject)}", issued by "${oneLine(issuer)}", valid until ${validTo}`;
}

/** Runs the trigger's own verification, and shows each certificate that it fetched on the way. */
export async function checkSigner(trust: Trust, fetcher: Fetcher): Promise<Verdict> {
	const chain: X509Certificate[] = [];
	const signer = await new SignerStore(trust, Date.now).lookUp(
		DOCUMENTED_SIGNER_URL,
		async (url, limits) => {
			const reply = await fetcher(url, limits);
			const certificate = 'status' in reply && reply.bytes && parseCertificate(reply.bytes);
			if (certificate) chain.push(certificate);
			return reply;
		},
	);
	const shown = chain
		.map((certificate, index) => `\n${index + 1}. ${describe(certificate)}`)
		.join('');
	if (signer.ok) return passed(SIGNER, `The trigger would accept ${DOCUMENTED_SIGNER_URL}${shown}`);
	return failed(
		SIGNER,
		`The trigger would not accept ${DOCUMENTED_SIGNER_URL}. ${signer.reason}.${shown}`,
		signer.status === 503
			? "Let n8n reach that host, and Microsoft's and DigiCert's certificate hosts on port 80."
			: "Please report this output. A missing root can be added under the trigger's option 'Trusted Roots'. Meanwhile 'Catch Up' brings events without a signer.",
	);
}
