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

/** A pause this long shows a quota for a long window, such as Microsoft's minute, and not a rate. */
const LONG_PAUSE = 3 * SECOND;
/** A sliding window frees its quota bit by bit, so a burst can meet a few short pauses. */
const SHORT_PAUSES_IN_A_BURST = 3;
/** Past the known quota, this many calls must succeed for each further one in flight. */
const CALLS_TO_WIDEN = 8;

export interface Start {
	at: number;
	/** How much later than `at` the service may have counted it. */
	lateness: number;
	throttled: boolean;
}

/**
 * Spaces the calls of one execution. It knows no limit: calls run side by side until a 429, then all
 * wait. After a short pause they go on a little under the rate that the service had accepted. After
 * a long one they use the new window's quota at once, and feel their way past it one at a time.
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

	private quota = Infinity;
	/** Calls since the last long pause that were not refused. */
	private used = 0;
	private shortPausesToIgnore = 0;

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
			this.used--;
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
			else if (this.inFlight < this.width) return this.recordStart();
			else await new Promise<void>((resolve) => (this.wakeFirstInLine = resolve));
		}
	}

	private get width(): number {
		const isNewWindow = (this.throttle?.wait ?? 0) >= LONG_PAUSE;
		if (isNewWindow || this.used < this.quota) return MAX_IN_FLIGHT;
		return Math.min(MAX_IN_FLIGHT, 1 + Math.floor((this.used - this.quota) / CALLS_TO_WIDEN));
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
		this.used++;
		if (this.starts.push(start) > REMEMBERED_STARTS) this.starts.shift();
		return start;
	}

	private learnFromThrottle(): void {
		const { throttle } = this;
		this.throttle = undefined;
		if (!throttle) return;
		if (throttle.wait >= LONG_PAUSE) {
			[this.quota, this.used] = [Math.max(0, this.used), 0];
			this.shortPausesToIgnore = SHORT_PAUSES_IN_A_BURST;
		} else if (this.shortPausesToIgnore > 0) this.shortPausesToIgnore--;
		else this.learnRate(throttle);
	}

	/** `Retry-After` is the only hint at the length of the service's window, so count over that. */
	private learnRate({ at, wait, rate }: { at: number; wait: number; rate: number }): void {
		const window = Math.max(wait, SECOND);
		const accepted = this.starts.filter((start) => !start.throttled && start.at > at - window);
		const acceptedRate = (accepted.length * SECOND) / window;
		this.rateAtResume = Math.max(
			MIN_CALLS_A_SECOND,
			Math.min(acceptedRate * MARGIN, rate * BACK_OFF),
		);
		this.window = window;
	}

	private rate(now: number): number {
		const calmFor = Math.max(0, now - this.resumeAt);
		return this.rateAtResume * (1 + (calmFor / (RECOVERY + 3 * this.window)) ** 3);
	}
}
