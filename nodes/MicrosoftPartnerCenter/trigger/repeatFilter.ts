import { BoundedMap } from '../common/boundedMap';
import { Mutex } from '../common/mutex';
import { attempt, type Problem } from '../common/problem';

/** n8n reads and writes all of them for each event, so more would slow every delivery. */
export const REMEMBERED_KEYS = 5000;
const KEYS_WRITTEN_AGAIN = 50;

/** Stores the keys, dropping the oldest, and gives those that were there already. */
export type KeyStore = (keys: string[]) => Promise<string[]>;

/** Lets each event of one trigger through once. */
export class RepeatFilter {
	private readonly mutex = new Mutex();
	private readonly known = new BoundedMap<string, true>(REMEMBERED_KEYS);
	private recent: string[] = [];

	/** Whether this process has seen the event, which it can tell without the store. */
	knows(keys: string[]): boolean {
		return keys.some((key) => this.known.has(key));
	}

	/** Takes each event's keys. If the store fails they pass: a repeat is better than a loss. */
	async admit(
		events: string[][],
		store: KeyStore,
	): Promise<{ isNew: boolean[]; problem?: Problem }> {
		return await this.mutex.runExclusive(async () => {
			// The store has no lock, so another worker may have overwritten this one's latest keys.
			const keys = [...new Set([...this.recent, ...events.flat()])];
			const result = await attempt(async () => await store(keys));
			const stored = new Set(result.ok ? result.value : []);
			const isNew = events.map((own) => !this.knows(own) && !own.some((key) => stored.has(key)));
			for (const key of events.flat()) this.known.set(key, true);
			this.recent = keys.slice(-KEYS_WRITTEN_AGAIN);
			return { isNew, problem: result.ok ? undefined : result.problem };
		});
	}
}
