import { DateTime } from 'luxon';

import { MINUTE, SECOND } from '../common/time';
import type { WireReply } from './wire';

/** How long one request may keep its caller waiting. */
export interface RetryPolicy {
	timeout: number;
	/** Further tries after a 5xx or a broken connection. */
	retries: number;
	/** Further tries after a 429. */
	throttledRetries: number;
	/** The most time spent waiting between the tries of one request. */
	totalWait: number;
}

export const BACKGROUND_RETRIES: RetryPolicy = {
	timeout: 2 * MINUTE,
	retries: 3,
	throttledRetries: 8,
	totalWait: 5 * MINUTE,
};

/** For publishing, pickers and deliveries, where a person or Partner Center is waiting. */
export const INTERACTIVE_RETRIES: RetryPolicy = {
	timeout: 20 * SECOND,
	retries: 2,
	throttledRetries: 3,
	totalWait: 20 * SECOND,
};

/** Half a second, doubling, with jitter so that calls which failed together do not return together. */
export function backOff(earlierTries: number): number {
	return (SECOND / 2) * 2 ** earlierTries * (0.75 + Math.random() / 2);
}

/** Reads `Retry-After` in seconds or as a date. */
export function retryAfter({ headers }: WireReply, now: number): number | undefined {
	const value = headers['retry-after']?.trim() ?? '';
	if (/^\d+(\.\d+)?$/.test(value)) return Number(value) * SECOND;
	const date = DateTime.fromHTTP(value);
	return date.isValid ? Math.max(0, date.toMillis() - now) : undefined;
}
