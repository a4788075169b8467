import { BoundedMap } from '../../common/boundedMap';
import { Mutex } from '../../common/mutex';
import { attempt, success, type Problem, type Result } from '../../common/problem';

/** n8n reads and writes all of them for each event, so more would slow every delivery. */
export const REMEMBERED_KEYS = 5000;
const KEYS_IN_A_PROCESS = 20_000;
const KEYS_WRITTEN_AGAIN = 50;

/** Stores the keys, dropping the oldest, and gives those that were there already. */
export type KeyStore = (keys: string[]) => Promise<string[]>;

type Stored = Result<Set<string>>;

/** Lets each event of one trigger through once. */
export class RepeatFilter {
	/** The next write. Executions that wait for the store share it. */
	private waiting?: { keys: string[]; stored: Promise<Stored> };
	private readonly mutex = new Mutex();
	private readonly known = new BoundedMap<string, true>(KEYS_IN_A_PROCESS);

	/** Whether this process has seen the event, which it can tell without the store. */
	knows(keys: string[]): boolean {
		return keys.some((key) => this.known.has(key));
	}

	/** Also for an event that has passed the filter in another process. */
	note(keys: string[]): void {
		for (const key of keys) if (!this.known.has(key)) this.known.set(key, true);
	}

	/** Takes each event's keys. If the store fails they pass: a repeat is better than a loss. */
	async admit(
		events: string[][],
		store: KeyStore,
	): Promise<{ isNew: boolean[]; problem?: Problem }> {
		// Asking the store also writes, and a full one then drops its oldest key. So known keys are not asked.
		const unknown = events.flat().filter((key) => !this.known.has(key));
		const stored = unknown.length > 0 ? await this.record(unknown, store) : success(new Set());
		const isNew = events.map(
			(own) => !this.knows(own) && !(stored.ok && own.some((key) => stored.value.has(key))),
		);
		this.note(unknown);
		return { isNew, problem: stored.ok ? undefined : stored.problem };
	}

	private async record(keys: string[], store: KeyStore): Promise<Stored> {
		this.waiting ??= {
			keys: [],
			stored: this.mutex.runExclusive(async () => await this.writeWaiting(store)),
		};
		this.waiting.keys = this.waiting.keys.concat(keys);
		return await this.waiting.stored;
	}

	private async writeWaiting(store: KeyStore): Promise<Stored> {
		// The store has no lock, so another worker may have overwritten this one's latest keys.
		const latest = [...this.known.keys()].slice(-KEYS_WRITTEN_AGAIN);
		const keys = [...new Set([...latest, ...(this.waiting?.keys ?? [])])];
		this.waiting = undefined;
		return await attempt(async () => new Set(await store(keys)));
	}
}
