/** n8n finishes about ten deliveries a second, and its database gives up with hundreds in flight. */
const CONCURRENCY = 4;
export const MAX_WAITING = 500;

/** The relays to one destination: a few run at a time, and the others wait in order. */
export class RelayQueue<Outcome> {
	private running = 0;
	private readonly waiting: Array<() => void> = [];
	private readonly underWay = new Map<string, Promise<Outcome>>();

	get isFull(): boolean {
		return this.waiting.length >= MAX_WAITING;
	}

	has(key: string): boolean {
		return this.underWay.has(key);
	}

	/** A second call with the same key joins the first, so a retry adds no load. */
	async run(key: string, relay: () => Promise<Outcome>): Promise<Outcome> {
		let outcome = this.underWay.get(key);
		if (!outcome) {
			outcome = this.runInTurn(relay).finally(() => this.underWay.delete(key));
			this.underWay.set(key, outcome);
		}
		return await outcome;
	}

	private async runInTurn(relay: () => Promise<Outcome>): Promise<Outcome> {
		if (this.running < CONCURRENCY) this.running++;
		else await new Promise<void>((resolve) => this.waiting.push(resolve));
		try {
			return await relay();
		} finally {
			const next = this.waiting.shift();
			if (next) next();
			else this.running--;
		}
	}
}

/** One queue a destination, so that a slow one holds up no other. No sender can name a new one. */
export class RelayQueues<Outcome> {
	private readonly queues = new Map<string, RelayQueue<Outcome>>();

	to(destination: string): RelayQueue<Outcome> {
		const queue = this.queues.get(destination) ?? new RelayQueue<Outcome>();
		this.queues.set(destination, queue);
		return queue;
	}
}
