import { sampleEvent } from '../domain/events/samples';
import { ALL_EVENTS } from '../domain/events/selection';
import type { Row } from '../plumbing/common/json';
import { SECOND, type Clock } from '../plumbing/common/time';
import { cannotReachItself } from './ownAddress';
import type { OwnTrigger } from './registration/plan';
import type { OwnRoutes } from './relay/ownRoutes';
import type { Settings } from './settings';

export const SAMPLE_HEADER = 'x-partner-center-sample';

/** The editor starts to listen only after the hook has returned. */
const EDITOR_HEAD_START = SECOND;

/** A webhook trigger emits only when it is called, so it calls its own test URL. */
export async function requestSample(
	routes: OwnRoutes,
	self: OwnTrigger,
	clock: Clock,
): Promise<void> {
	const reach = await routes.probe(self);
	if (reach.state !== 'received') throw cannotReachItself(routes, reach);
	void clock
		.sleep(EDITOR_HEAD_START)
		.then(async () => await routes.send(self, { headers: { [SAMPLE_HEADER]: '1' } }, 5 * SECOND));
}

/** Nothing in it comes from the request, so the request needs no signature. */
export function sampleFor({ events, includeDetails }: Settings): Row {
	const eventName = events.find((name) => name !== ALL_EVENTS) ?? 'subscription-updated';
	return sampleEvent(eventName, { withDetails: includeDetails });
}
