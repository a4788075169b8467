import type { X509Certificate } from 'node:crypto';

import { isTemporary, type NoReply } from '../../plumbing/api/wire';
import { SECOND } from '../../plumbing/common/time';
import { parseCertificate } from './certificates';
import { pass, refuse, type Checked } from './refusal';

const LIMITS = { timeout: 5 * SECOND, maxBytes: 64 * 1024 };

/** A GET without credentials or redirects. `bytes` is undefined for a body over the limit. */
export type Fetcher = (
	url: string,
	limits: typeof LIMITS,
) => Promise<{ status: number; bytes?: Buffer } | NoReply>;

export async function downloadCertificate(
	url: string,
	role: 'signing' | 'issuing',
	fetcher: Fetcher,
): Promise<Checked<X509Certificate>> {
	const reply = await fetcher(url, LIMITS);
	const subject = `The ${role} certificate`;
	if (!('status' in reply))
		return refuse(503, `${subject} cannot be fetched for now: ${reply.reason}`);
	if (isTemporary(reply.status)) {
		return refuse(503, `${subject} cannot be fetched for now: HTTP ${reply.status}`);
	}
	if (reply.status !== 200)
		return refuse(401, `${subject} is not at its URL: HTTP ${reply.status}`);
	if (!reply.bytes) return refuse(401, `${subject} is over ${LIMITS.maxBytes / 1024} kB`);
	const certificate = parseCertificate(reply.bytes);
	return certificate ? pass(certificate) : refuse(401, `${subject} cannot be read`);
}
