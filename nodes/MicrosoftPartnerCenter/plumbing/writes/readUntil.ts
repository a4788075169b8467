import type { ApiClient } from '../api/client';
import { backOff } from '../api/retries';
import { attempt } from '../common/problem';
import { SECOND } from '../common/time';

const MAX_PAUSE = 10 * SECOND;

/** Gives the first reading that is wanted, or else the last one, or undefined if that failed. */
export async function readUntil<State>(
	client: ApiClient,
	read: () => Promise<State>,
	isWanted: (reading: State) => boolean,
	timeLimit: number,
): Promise<State | undefined> {
	const { clock } = client.settings;
	const deadline = clock.now() + timeLimit;
	for (let reads = 0; ; reads++) {
		const reading = await attempt(read);
		if (reading.ok && isWanted(reading.value)) return reading.value;
		if (clock.now() >= deadline) return reading.ok ? reading.value : undefined;
		await client.wait(Math.min(backOff(reads), MAX_PAUSE, deadline - clock.now()));
	}
}
