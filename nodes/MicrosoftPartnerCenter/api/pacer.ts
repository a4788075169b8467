import { interruption, SECOND, type Clock } from './time';

const MAX_IN_FLIGHT = 12;
const REMEMBERED_STARTS = 2000;
/** Stay this far under the rate that the service was seen to accept. */
const MARGIN = 0.95;
/** Slow down at least this much when a paced rate is throttled again. */
const BACK_OFF = 0.9;
const MIN_CALLS_A_SECOND = 1;
/** Without a 429 the rate doubles in about this time, slowly at first. */
const RECOVERY = 45 * SECOND;

export interface Start {
	at: number;
	throttled: boolean;
}

/**
 * Spaces the calls of one execution. It knows no limit: calls run side by side until a 429, then all
 * wait, and go on a little under the rate that the service had accepted.
 */
export class Pacer {
	private queue: Promise<unknown> = Promise.resolve();
	private inFlight = 0;
	private wakeFirstInLine?: () => void;
	private readonly starts: Start[] = [];

	private resumeAt = 0;
	private nextStartAt = 0;
	private rateAtResume = Infinity;
	private recovery = RECOVERY;
	/** The first refused call of the current pause, until the pause ends. */
	private throttle?: { at: number; wait: number; rate: number };

	constructor(private readonly clock: Clock) {}

	/** Waits for this call's turn. Every start must be followed by `finish`. */
	async start(signal?: AbortSignal): Promise<Start> {
		const turn = this.queue.then(async () => await this.waitForTurn(signal));
		this.queue = turn.catch(() => undefined);
		return await turn;
	}

	finish(start: Start, retryAfter?: number): void {
		this.inFlight--;
		if (retryAfter !== undefined) {
			const now = this.clock.now();
			start.throttled = true;
			// A call that began before the last pause ended says nothing about the rate since.
			if (start.at >= this.resumeAt) {
				this.throttle ??= { at: start.at, wait: retryAfter, rate: this.rate(now) };
			}
			this.resumeAt = Math.max(this.resumeAt, now + retryAfter);
		}
		this.wakeFirstInLine?.();
	}

	private async waitForTurn(signal?: AbortSignal): Promise<Start> {
		for (;;) {
			if (signal?.aborted) throw interruption(signal);
			const wait = Math.max(this.resumeAt, this.nextStartAt) - this.clock.now();
			if (wait > 0) await this.clock.sleep(wait, signal);
			else if (this.inFlight < MAX_IN_FLIGHT) return this.recordStart();
			else await new Promise<void>((resolve) => (this.wakeFirstInLine = resolve));
		}
	}

	private recordStart(): Start {
		this.learnFromThrottle();
		const start = { at: this.clock.now(), throttled: false };
		const interval = SECOND / this.rate(start.at);
		// Counting from the planned time keeps late timers from lowering the rate.
		const onSchedule = start.at - this.nextStartAt < interval;
		this.nextStartAt = (onSchedule ? this.nextStartAt : start.at) + interval;
		this.inFlight++;
		if (this.starts.push(start) > REMEMBERED_STARTS) this.starts.shift();
		return start;
	}

	/** `Retry-After` is the only hint at the length of the service's window, so count over that. */
	private learnFromThrottle(): void {
		if (!this.throttle) return;
		const { at, wait, rate } = this.throttle;
		const window = Math.max(wait, SECOND);
		const accepted = this.starts.filter((start) => !start.throttled && start.at > at - window);
		const acceptedRate = (accepted.length * SECOND) / window;
		this.rateAtResume = Math.max(
			MIN_CALLS_A_SECOND,
			Math.min(acceptedRate * MARGIN, rate * BACK_OFF),
		);
		this.recovery = RECOVERY + 3 * window;
		this.throttle = undefined;
	}

	private rate(now: number): number {
		const calmFor = Math.max(0, now - this.resumeAt);
		return this.rateAtResume * (1 + (calmFor / this.recovery) ** 3);
	}
}
