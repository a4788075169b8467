import { BoundedMap } from '../common/boundedMap';
import type { Call } from './call';

const REMEMBERED_ITEMS = 5000;
const journals = new BoundedMap<string, object>(REMEMBERED_ITEMS);

/**
 * Retry On Fail runs every item again, also those that have made their change. An item gets the
 * same object in each try, and keeps there what it has done.
 */
export function journalOf<Journal extends object>(
	{ context, itemIndex }: Call,
	request: unknown,
): Partial<Journal> {
	const { id, retryOnFail } = context.getNode();
	const executionId = context.getExecutionId();
	if (!retryOnFail || !executionId) return {};
	const runIndex: unknown = context.getWorkflowDataProxy(itemIndex).$runIndex;
	const key = JSON.stringify([executionId, id, runIndex, itemIndex, request]);
	const journal = journals.get(key) ?? {};
	journals.set(key, journal);
	return journal;
}

/** For a write that is safe to repeat: a later try would find it made, and say that it did nothing. */
export async function once<Result>(
	call: Call,
	request: unknown,
	write: () => Promise<Result>,
): Promise<Result> {
	const journal = journalOf<{ result: Result }>(call, request);
	journal.result ??= await write();
	return journal.result;
}
