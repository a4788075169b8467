/** Runs work one piece at a time, in the order of asking. A failure ends only its own turn. */
export class Mutex {
	private last: Promise<unknown> = Promise.resolve();

	async runExclusive<T>(work: () => Promise<T>): Promise<T> {
		const turn = this.last.then(work);
		this.last = turn.catch(() => undefined);
		return await turn;
	}
}
