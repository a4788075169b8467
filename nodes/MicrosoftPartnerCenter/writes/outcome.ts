import type { ApiClient, ApiReply, ApiRequest } from '../api/client';
import { attempt, type Problem } from '../common/problem';

/** How one send of a write has ended. */
export type Outcome =
	/** The service took it. That does not mean that it is made. */
	| { kind: 'accepted'; reply: ApiReply }
	/** The service said no, and nothing was made. */
	| { kind: 'refused'; problem: Problem }
	/** The service said not now, and nothing was made. */
	| { kind: 'throttled'; problem: Problem }
	/** There was no answer, or one that does not say. It may have been made. */
	| { kind: 'unknown'; problem: Problem };

export type FailureKind = Exclude<Outcome['kind'], 'accepted'>;

function kindOf({ facts: { status } }: Problem): FailureKind {
	if (status === 429) return 'throttled';
	return status === undefined || status >= 500 || status === 408 ? 'unknown' : 'refused';
}

/** `ownKindOf` is for a route whose refusals mean something else than their status says. */
export async function sendOnce(
	client: ApiClient,
	request: ApiRequest,
	ownKindOf?: (problem: Problem) => FailureKind | undefined,
): Promise<Outcome> {
	const sent = await attempt(
		async () => await client.send({ ...request, failWhenThrottled: true }),
	);
	if (sent.ok) return { kind: 'accepted', reply: sent.value };
	return { kind: ownKindOf?.(sent.problem) ?? kindOf(sent.problem), problem: sent.problem };
}
