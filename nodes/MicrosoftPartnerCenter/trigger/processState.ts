import { BoundedMap } from '../common/boundedMap';
import { unwrap } from '../common/problem';
import { EventMemory } from '../relay/eventMemory';
import { SharedConfirmations } from '../relay/sharedConfirmation';
import { SignerStore } from '../signature/signerStore';
import { parseTrust, type TrustOptions } from '../signature/trust';

// n8n keeps nothing for a node between deliveries. What is here lasts as long as the process.

const REMEMBERED_EVENTS = 10_000;
const REMEMBERED_TRUST_SETTINGS = 100;

export const eventMemory = new EventMemory(REMEMBERED_EVENTS);
export const sharedConfirmations = new SharedConfirmations(Date.now);

const signerStores = new BoundedMap<string, SignerStore>(REMEMBERED_TRUST_SETTINGS);

/** One store a trust setting, so that a root which one workflow trusts never vouches for another. */
export function signerStoreFor(options: TrustOptions): SignerStore {
	const { certificateUrlPrefixes = '', trustedRoots = '' } = options;
	const key = `${certificateUrlPrefixes.length}:${certificateUrlPrefixes}${trustedRoots}`;
	let store = signerStores.get(key);
	if (!store) {
		store = new SignerStore(unwrap(parseTrust(options)), Date.now);
		signerStores.set(key, store);
	}
	return store;
}
