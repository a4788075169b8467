import { BoundedMap } from '../../plumbing/common/boundedMap';
import { Mutex } from '../../plumbing/common/mutex';

const KEYS_IN_A_PROCESS = 40_000;
const KEYS_WRITTEN_AGAIN = 100;

/** Stores the keys, dropping the oldest, and gives those that were there already. It never throws. */
export type KeyStore = (keys: string[]) => Promise<string[]>;

/** One trigger's keys in n8n's store, and more of them in this process. */
export class KnownKeys {
	/** The next write. Executions that wait for the store share it. */
	private waiting?: { keys: string[]; stored: Promise<string[]> };
	private readonly mutex = new Mutex();
	private readonly known = new BoundedMap<string, true>(KEYS_IN_A_PROCESS);

	has(key: string): boolean {
		return this.known.has(key);
	}

	note(keys: string[]): void {
		for (const key of keys) if (!this.known.has(key)) this.known.set(key, true);
	}

	/** Gives those of the keys that had been recorded before. */
	async record(keys: string[], store: KeyStore): Promise<Set<string>> {
		// Asking the store also writes, and a full one then drops its oldest key. So known keys are not asked.
		const unknown = keys.filter((key) => !this.has(key));
		const stored = unknown.length > 0 ? await this.write(unknown, store) : [];
		const seen = new Set(keys.filter((key) => this.has(key) || stored.includes(key)));
		this.note(unknown);
		return seen;
	}

	private async write(keys: string[], store: KeyStore): Promise<string[]> {
		this.waiting ??= {
			keys: [],
			stored: this.mutex.runExclusive(async () => await this.writeWaiting(store)),
		};
		this.waiting.keys.push(...keys);
		return await this.waiting.stored;
	}

	private async writeWaiting(store: KeyStore): Promise<string[]> {
		// The store has no lock, so another worker may have overwritten this one's latest keys.
		const latest = [...this.known.keys()].slice(-KEYS_WRITTEN_AGAIN);
		const keys = [...new Set([...latest, ...(this.waiting?.keys ?? [])])];
		this.waiting = undefined;
		return await store(keys);
	}
}
