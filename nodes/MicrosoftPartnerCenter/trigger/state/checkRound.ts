import type { ApiClient } from '../../plumbing/api/client';
import { Mutex } from '../../plumbing/common/mutex';
import type { TriggerKey } from '../registration/roster';
import type { OwnRoutes, Reach } from '../relay/ownRoutes';

/** The checks that the triggers of one credential make in one minute. They share every reading. */
export class CheckRound {
	readonly mutex = new Mutex();
	/** The events that its triggers catch up on. */
	readonly eventNames = new Set<string>();
	private readonly readings = new Map<string, Promise<unknown>>();

	constructor(readonly minute: number) {}

	async once<T>(key: string, read: () => Promise<T>): Promise<T> {
		if (!this.readings.has(key)) this.readings.set(key, read());
		return (await this.readings.get(key)) as T;
	}

	async client(environment: { connect(): Promise<ApiClient> }): Promise<ApiClient> {
		return await this.once('client', async () => await environment.connect());
	}

	async probe(routes: OwnRoutes, trigger: TriggerKey): Promise<Reach> {
		const key = `${routes.root} ${trigger.webhookId}`;
		return await this.once(key, async () => await routes.probe(trigger));
	}

	replace(key: string, value: unknown): void {
		this.readings.set(key, Promise.resolve(value));
	}
}
