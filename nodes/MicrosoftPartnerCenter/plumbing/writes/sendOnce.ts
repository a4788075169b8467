import type { ApiClient, ApiReply } from '../api/client';
import { attempt, type Problem } from '../common/problem';
import type { PlannedWrite } from './write';

export type SendResult =
	/** The service took it. That does not mean that it is made. */
	| { kind: 'accepted'; reply: ApiReply }
	/** There was no answer, or one that does not say. */
	| { kind: 'unknown'; problem: Problem }
	/** The service said no, or could not be reached, and nothing was made. */
	| { kind: 'refused'; problem: Problem }
	/** The service said not now, and nothing was made. */
	| { kind: 'notNow'; problem: Problem };

/** Of the answers, only a client error says for certain that nothing was made. */
export function mayHaveArrived({ facts: { status = 500, neverSent } }: Problem): boolean {
	return !neverSent && (status < 400 || status >= 500 || status === 408);
}

export async function sendOnce(
	client: ApiClient,
	change: PlannedWrite<unknown>,
	requestId: string,
): Promise<SendResult> {
	const refused = (problem: Problem): SendResult => ({
		kind: problem.facts.status === 429 || change.isNotNow?.(problem) ? 'notNow' : 'refused',
		problem,
	});
	const sent = await attempt(
		async () => await client.send({ ...change.request, requestId, failWhenThrottled: true }),
	);
	if (!sent.ok)
		return mayHaveArrived(sent.problem)
			? { kind: 'unknown', problem: sent.problem }
			: refused(sent.problem);
	const refusal = change.refusalIn?.(sent.value);
	return refusal ? refused(refusal) : { kind: 'accepted', reply: sent.value };
}
