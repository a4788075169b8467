import { sleep } from 'n8n-workflow';

import { unlessAborted, type Clock } from '../common/time';

export const systemClock: Clock = {
	now: () => Date.now(),
	// Older hosts' `sleep` ignores the signal.
	sleep: async (milliseconds, signal) => await unlessAborted(sleep(milliseconds, signal), signal),
	deadline: (milliseconds) => AbortSignal.timeout(milliseconds),
};
