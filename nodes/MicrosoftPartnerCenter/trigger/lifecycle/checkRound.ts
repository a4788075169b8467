import { BoundedMap } from '../../common/boundedMap';
import { Mutex } from '../../common/mutex';

const REMEMBERED_ROUNDS = 200;

/** The checks that the triggers of one credential make in one minute. They share every reading. */
export class CheckRound {
	readonly mutex = new Mutex();
	private readonly readings = new Map<string, Promise<unknown>>();

	constructor(readonly minute: number) {}

	async once<T>(key: string, read: () => Promise<T>): Promise<T> {
		if (!this.readings.has(key)) this.readings.set(key, read());
		return (await this.readings.get(key)) as T;
	}

	replace(key: string, value: unknown): void {
		this.readings.set(key, Promise.resolve(value));
	}
}

const rounds = new BoundedMap<string, CheckRound>(REMEMBERED_ROUNDS);

export function roundOf(key: string, minute: number): CheckRound {
	const current = rounds.get(key);
	const round = current?.minute === minute ? current : new CheckRound(minute);
	rounds.set(key, round);
	return round;
}
