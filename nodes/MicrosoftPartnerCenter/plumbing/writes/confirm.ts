import { randomUUID } from 'node:crypto';

import { attempt, type Problem } from '../common/problem';
import { MINUTE, SECOND } from '../common/time';
import type { Entry, Ledger } from './ledger';
import { readUntil } from './readUntil';
import { sendOnce, type SendResult } from './sendOnce';
import type { Answer, PlannedWrite, Write } from './write';

const MAX_SENDS = 3;
const LONGEST_THROTTLE = 2 * MINUTE;
/** How long a change is looked for: one that was accepted for later, and any other. */
const WAIT = { later: 5 * MINUTE, usual: 10 * SECOND };

export interface WriteUnderWay<State> {
	ledger: Ledger;
	write: Write<State>;
}

/** Where sending has stopped. Without `entry`, nothing had to be sent. */
export interface Stop<State> {
	entry?: Entry;
	last?: State;
	cause?: Problem;
}

interface Send {
	result: SendResult;
	requestId: string;
	count: number;
}

/** Gives the last reading, unless that failed. The ledger judges whether it proves the entry. */
async function lookFor<State>(
	{ ledger, write }: WriteUnderWay<State>,
	{ subject, change }: Entry,
	timeLimit = WAIT.usual,
	answer: Answer = {},
): Promise<State | undefined> {
	const read = async (): Promise<State> => await write.read(answer);
	const last = await readUntil(write.client, read, (state) => change.isShownBy(state), timeLimit);
	if (last !== undefined) ledger.observe(subject, last);
	return last;
}

/** The opening reading. It waits a little for an earlier write that has not shown yet. */
export async function settle<State>(
	underWay: WriteUnderWay<State>,
	subject: string,
	earlier?: Entry,
): Promise<State> {
	const state = await underWay.write.read({});
	underWay.ledger.observe(subject, state);
	return earlier && !earlier.proof
		? ((await lookFor(underWay, earlier)) ?? (await settle(underWay, subject)))
		: state;
}

/** Nothing has happened since the entry's send, so the same request may go again. */
export function isUntouched<State>(
	{ ledger }: WriteUnderWay<State>,
	entry: Entry,
	state: State,
): boolean {
	const { subject, change } = entry;
	return ledger.latest(subject) === entry && !change.isShownBy(state) && change.maySendAgain(state);
}

/** Undefined when there must be no further send. */
function pauseAfter(
	{ result, count }: Send,
	{ pause = SECOND }: PlannedWrite<unknown>,
): number | undefined {
	if (result.kind === 'accepted' || result.kind === 'refused') return undefined;
	const { retryAfter = 0 } = result.problem.facts;
	if (count === MAX_SENDS || retryAfter > LONGEST_THROTTLE) return undefined;
	return result.kind === 'notNow' ? retryAfter || pause : retryAfter;
}

/**
 * From the moment that a send may have arrived, the plan stands.
 *
 * | The send was | The next step |
 * | accepted     | Read until the change shows. Send no more. |
 * | refused      | Read for a while, as an earlier send may have made it. Send no more. |
 * | notNow       | Wait, read, and send again if nothing has changed. |
 * | unknown      | Read for a while, and send again if nothing has changed. |
 */
async function follow<State>(
	underWay: WriteUnderWay<State>,
	entry: Entry,
	send: Send,
): Promise<Stop<State>> {
	const { client } = underWay.write;
	const { change } = entry;
	const { result } = send;
	if (result.kind === 'accepted') {
		entry.wasAccepted = true;
		const timeLimit = result.reply.status === 202 ? WAIT.later : change.patience;
		return { entry, last: await lookFor(underWay, entry, timeLimit, { reply: result.reply }) };
	}

	const cause = result.problem;
	const pause = pauseAfter(send, change);
	if (pause) await client.wait(pause);
	const timeLimit = result.kind === 'notNow' && pause ? 0 : WAIT.usual;
	const last = await lookFor(underWay, entry, timeLimit, { refusal: cause });
	if (pause === undefined || last === undefined || !isUntouched(underWay, entry, last))
		return { entry, last, cause };
	// The request id is an idempotency key: it stays only while no answer has come.
	const requestId = cause.facts.status === undefined ? send.requestId : randomUUID();
	return await sendAgain(underWay, entry, requestId, send.count + 1);
}

export async function sendAgain<State>(
	underWay: WriteUnderWay<State>,
	entry: Entry,
	requestId: string = randomUUID(),
	count = 1,
): Promise<Stop<State>> {
	const result = await sendOnce(underWay.write.client, entry.change, requestId);
	if (result.kind === 'accepted' || result.kind === 'unknown') entry.mayLandAgain = true;
	return await follow(underWay, entry, { result, requestId, count });
}

/** While nothing can have arrived, each send is planned from a fresh reading. Throws a refusal. */
export async function planAndSend<State>(
	underWay: WriteUnderWay<State>,
	opening: State,
	asker: Omit<Entry, 'change' | 'sentAt'>,
): Promise<Stop<State>> {
	const { ledger, write } = underWay;
	const { client } = write;
	let state = opening;
	let lastRefusal: Problem | undefined;
	for (let count = 1; ; count++) {
		const change = await write.plan(state);
		if (!change) return { last: state };
		if (lastRefusal) throw lastRefusal;

		const [requestId, sentAt] = [randomUUID(), client.settings.clock.now()];
		const result = await sendOnce(client, change, requestId);
		const send = { result, requestId, count };
		if (result.kind === 'accepted' || result.kind === 'unknown')
			return await follow(underWay, ledger.add({ ...asker, change, sentAt }), send);

		const refusal = change.refusal?.(result.problem) ?? result.problem;
		if (result.kind === 'refused') throw refusal;
		const pause = pauseAfter(send, change);
		if (pause === undefined) lastRefusal = refusal;
		else await client.wait(pause);
		const fresh = await attempt(async () => await write.read({ refusal: result.problem }));
		if (!fresh.ok) throw refusal;
		state = fresh.value;
		ledger.observe(asker.subject, state);
	}
}
