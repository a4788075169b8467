/** Runs work one piece at a time, in the order of asking. A failure ends only its own turn. */
export class Mutex {
	private last: Promise<unknown> = Promise.resolve();

	async runExclusive<T>(work: () => Promise<T>): Promise<T> {
		const turn = this.last.then(work);
		this.last = turn.catch(() => undefined);
		return await turn;
	}
}

/** A mutex for each key, kept only while somebody uses it. */
export class KeyedMutex {
	private readonly entries = new Map<string, { mutex: Mutex; users: number }>();

	async runExclusive<T>(key: string, work: () => Promise<T>): Promise<T> {
		const entry = this.entries.get(key) ?? { mutex: new Mutex(), users: 0 };
		this.entries.set(key, entry);
		entry.users++;
		try {
			return await entry.mutex.runExclusive(work);
		} finally {
			if (--entry.users === 0) this.entries.delete(key);
		}
	}
}
