import { Problem } from './problem';

export interface Clock {
	now(): number;
	/** Ends early, by throwing, when the signal aborts. */
	sleep(milliseconds: number, signal?: AbortSignal): Promise<void>;
	/** A signal that aborts with a `TimeoutError` after that time. */
	deadline(milliseconds: number): AbortSignal;
}

export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

export function interruption(signal: AbortSignal): Problem {
	return (signal.reason as Error | undefined)?.name === 'TimeoutError'
		? new Problem('No answer came in time', 'Try again later.', { isTransient: true })
		: new Problem('The execution was canceled', 'Run it again.', { affectsAllCalls: true });
}

/** Stops waiting for `work` when the signal aborts, whether or not `work` can be stopped. */
export async function unlessAborted<T>(work: Promise<T>, signal?: AbortSignal): Promise<T> {
	if (!signal) return await work;
	return await new Promise<T>((resolve, reject) => {
		const abort = (): void => reject(interruption(signal));
		if (signal.aborted) abort();
		signal.addEventListener('abort', abort, { once: true });
		void work.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
	});
}

/** "2026-12-20 10:05 UTC". */
export function minuteInWords(time: number): string {
	return `${new Date(time).toISOString().slice(0, 16).replace('T', ' ')} UTC`;
}
