import type { Result } from '../common/problem';
import { attempt, Problem, unwrap } from '../common/problem';
import { MINUTE } from '../common/time';
import { ApiClient } from './client';

/** Reads once for all the items of a run, with a client that outlasts the item. */
export type SharedReading = <T>(key: string, read: (client: ApiClient) => Promise<T>) => Promise<T>;

/** In an outage, a thousand items must not each sit out the retries. */
const OUTAGE = { afterFailures: 3, believedFor: MINUTE };

interface Reading {
	result: Promise<Result<unknown>>;
	/** How many failed in a row before this one. */
	failuresBefore: number;
	endedAt?: number;
}

/** A failure that may pass belongs to the item that met it, and the next item reads again. */
export function sharedReadings(client: ApiClient): SharedReading {
	const { clock } = client.settings;
	const readings = new Map<string, Reading>();

	function stands({ failuresBefore, endedAt = 0 }: Reading, problem: Problem): boolean {
		const isOutage =
			failuresBefore + 1 >= OUTAGE.afterFailures && clock.now() - endedAt < OUTAGE.believedFor;
		return !problem.facts.isTransient || isOutage;
	}

	return async function shared<T>(key: string, read: (own: ApiClient) => Promise<T>): Promise<T> {
		const known = readings.get(key);
		if (known) {
			const result = await known.result;
			if (result.ok || stands(known, result.problem)) return unwrap(result) as T;
			// Another item that waited for it has begun anew.
			if (readings.get(key) !== known) return await shared(key, read);
		}
		const reading: Reading = {
			result: attempt(async () => await read(client)).finally(
				() => (reading.endedAt = clock.now()),
			),
			failuresBefore: known ? known.failuresBefore + 1 : 0,
		};
		readings.set(key, reading);
		return unwrap(await reading.result) as T;
	};
}
