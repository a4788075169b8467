import type { KeyObject } from 'node:crypto';

import { BoundedMap } from '../../plumbing/common/boundedMap';
import { MINUTE, SECOND } from '../../plumbing/common/time';
import { buildChain } from './chain';
import { downloadCertificate, type Fetcher } from './download';
import { checkIdentity } from './identity';
import { pass, refuse, type Checked } from './refusal';
import { isExpectedSignerUrl, type Trust } from './trust';

const CACHE_LIFETIME = 60 * MINUTE;
const LOOK_AGAIN_AFTER = 5 * SECOND;
const UNKNOWN_URLS_A_MINUTE = 10;
const REMEMBERED_URLS = 100;

export interface Signer {
	key: KeyObject;
	trustedUntil: number;
}

/** The verified signers of one trust setting, and the limits on downloading more. */
export class SignerStore {
	/** An entry outlives its signers, as proof that its URL is genuine. */
	private readonly verified = new BoundedMap<string, Signer[]>(REMEMBERED_URLS);
	private readonly recent = new BoundedMap<string, { at: number; outcome: Checked<Signer> }>(
		REMEMBERED_URLS,
	);
	private readonly running = new Map<string, Promise<Checked<Signer>>>();
	private unknownUrlDownloads: number[] = [];

	constructor(
		readonly trust: Trust,
		private readonly now: () => number,
	) {}

	cached(url: string): Signer[] {
		const now = this.now();
		return this.verified.get(url)?.filter((signer) => now < signer.trustedUntil) ?? [];
	}

	/** Looks at what the URL holds now. However many deliveries ask, it is downloaded once. */
	async lookUp(url: string, fetcher: Fetcher): Promise<Checked<Signer>> {
		const running = this.running.get(url);
		if (running) return await running;
		const recent = this.recent.get(url);
		if (recent && this.now() - recent.at < LOOK_AGAIN_AFTER) return recent.outcome;
		if (!this.mayDownload(url)) {
			return refuse(503, 'Too many unknown certificate URLs were tried in the last minute');
		}

		const download = this.download(url, fetcher)
			.then((outcome) => this.remember(url, outcome))
			.finally(() => this.running.delete(url));
		this.running.set(url, download);
		return await download;
	}

	/** Senders choose the URL, so unknown ones share a budget that cannot starve the genuine ones. */
	private mayDownload(url: string): boolean {
		if (this.verified.has(url) || isExpectedSignerUrl(url, this.trust)) return true;
		const now = this.now();
		this.unknownUrlDownloads = this.unknownUrlDownloads.filter((at) => now - at < MINUTE);
		if (this.unknownUrlDownloads.length >= UNKNOWN_URLS_A_MINUTE) return false;
		this.unknownUrlDownloads.push(now);
		return true;
	}

	private async download(url: string, fetcher: Fetcher): Promise<Checked<Signer>> {
		const certificate = await downloadCertificate(url, 'signing', fetcher);
		if (!certificate.ok) return certificate;
		const now = this.now();
		const chain = await buildChain(certificate.value, { trust: this.trust, fetcher, now });
		if (!chain.ok) return chain;
		const key = checkIdentity(chain.value);
		if (!key.ok) return key;
		const expiries = chain.value.map((link) => Date.parse(link.validTo));
		return pass({ key: key.value, trustedUntil: Math.min(now + CACHE_LIFETIME, ...expiries) });
	}

	private remember(url: string, outcome: Checked<Signer>): Checked<Signer> {
		const earlier = this.cached(url);
		// A first success is not a look for a renewal, so it does not delay one.
		if (!outcome.ok || earlier.length > 0) this.recent.set(url, { at: this.now(), outcome });
		if (outcome.ok) {
			// Deliveries signed just before a renewal are still on their way.
			const previous = earlier.filter(({ key }) => !key.equals(outcome.value.key)).slice(0, 1);
			this.verified.set(url, [outcome.value, ...previous]);
		}
		return outcome;
	}
}
