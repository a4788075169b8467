/** n8n finishes about ten deliveries a second, and its database gives up with hundreds in flight. */
const CONCURRENCY = 4;
export const MAX_WAITING = 500;

/** The relays to one destination: a few run at a time, and the others wait in order. */
export class RelayQueue<Reach> {
	private running = 0;
	private readonly waiting: Array<() => void> = [];
	private readonly underWay = new Map<string, Promise<Reach>>();

	get isFull(): boolean {
		return this.waiting.length >= MAX_WAITING;
	}

	has(key: string): boolean {
		return this.underWay.has(key);
	}

	/** A second call with the same key joins the first, so a retry adds no load. */
	async run(key: string, relay: () => Promise<Reach>): Promise<Reach> {
		let outcome = this.underWay.get(key);
		if (!outcome) {
			outcome = this.runInTurn(relay).finally(() => this.underWay.delete(key));
			this.underWay.set(key, outcome);
		}
		return await outcome;
	}

	private async runInTurn(relay: () => Promise<Reach>): Promise<Reach> {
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
export class RelayQueues<Reach> {
	private readonly queues = new Map<string, RelayQueue<Reach>>();

	to(destination: string): RelayQueue<Reach> {
		const queue = this.queues.get(destination) ?? new RelayQueue<Reach>();
		this.queues.set(destination, queue);
		return queue;
	}
}
