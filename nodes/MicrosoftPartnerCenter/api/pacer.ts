import { Mutex } from '../common/mutex';
import { interruption, SECOND, type Clock } from '../common/time';

const MAX_IN_FLIGHT = 32;
const REMEMBERED_STARTS = 2000;
/** Stay this far under the rate that the service was seen to accept. */
const MARGIN = 0.97;
/** Slow down at least this much when a paced rate is throttled again. */
const BACK_OFF = 0.9;
const MIN_CALLS_A_SECOND = 1;
/** Without a 429 the rate doubles in about this time, slowly at first. */
const RECOVERY = 60 * SECOND;

/** A call that is slower than the fastest by more than this was slow in the service, not late. */
const MAX_LATENESS = 150;

export interface Start {
	at: number;
	/** How much later than `at` the service may have counted it. */
	lateness: number;
	throttled: boolean;
}

/**
 * Spaces the calls of one execution. It knows no limit: calls run side by side until a 429, then all
 * wait, and go on a little under the rate that the service had accepted.
 */
export class Pacer {
	private readonly mutex = new Mutex();
	private inFlight = 0;
	private wakeFirstInLine?: () => void;
	private readonly starts: Start[] = [];

	private resumeAt = 0;
	private nextStartAt = 0;
	private rateAtResume = Infinity;
	private window = SECOND;
	private fastestCall = Infinity;
	/** The first refused call of the current pause, until the pause ends. */
	private throttle?: { at: number; wait: number; rate: number };

	constructor(private readonly clock: Clock) {}

	/** Waits for this call's turn. Every start must be followed by `finish`. */
	async start(signal?: AbortSignal): Promise<Start> {
		return await this.mutex.runExclusive(async () => await this.waitForTurn(signal));
	}

	finish(start: Start, retryAfter?: number): void {
		this.inFlight--;
		const now = this.clock.now();
		if (retryAfter === undefined) {
			this.fastestCall = Math.min(this.fastestCall, now - start.at);
			start.lateness = Math.min(MAX_LATENESS, now - start.at - this.fastestCall);
		} else {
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
			const now = this.clock.now();
			const wait = Math.max(this.resumeAt, this.nextStartAt, this.windowHasRoomAt(now)) - now;
			if (wait > 0) await this.clock.sleep(wait, signal);
			else if (this.inFlight < MAX_IN_FLIGHT) return this.recordStart();
			else await new Promise<void>((resolve) => (this.wakeFirstInLine = resolve));
		}
	}

	/** Even spacing is not enough: a stall on either side makes calls arrive in a bunch. */
	private windowHasRoomAt(now: number): number {
		// The small addition keeps rounding error from taking a whole call off.
		const allowance = Math.floor((this.rate(now) * this.window) / SECOND / MARGIN + 1e-6);
		const oldest = this.starts[this.starts.length - allowance] as Start | undefined;
		return oldest ? oldest.at + oldest.lateness + this.window : 0;
	}

	private recordStart(): Start {
		this.learnFromThrottle();
		const start = { at: this.clock.now(), lateness: 0, throttled: false };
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
		this.window = window;
		this.throttle = undefined;
	}

	private rate(now: number): number {
		const calmFor = Math.max(0, now - this.resumeAt);
		return this.rateAtResume * (1 + (calmFor / (RECOVERY + 3 * this.window)) ** 3);
	}
}
