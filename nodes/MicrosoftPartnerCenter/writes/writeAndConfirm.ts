import { randomUUID } from 'node:crypto';

import type { ApiClient, ApiReply, ApiRequest } from '../api/client';
import { Problem } from '../common/problem';
import { MINUTE, SECOND } from '../common/time';
import { sendOnce, type FailureKind } from './outcome';
import { readUntil } from './readUntil';

const MAX_SENDS = 3;
const LONGEST_THROTTLE = 2 * MINUTE;
/** How long a change is looked for: one that was accepted for later, and any other. */
const WAIT = { later: 5 * MINUTE, usual: 10 * SECOND };

export interface Write<Reading> {
	client: ApiClient;
	/** The one request. Every send is the same. */
	request: ApiRequest;
	/** Gets the reply, where there is one. */
	read(reply?: ApiReply): Promise<Reading>;
	showsChange(reading: Reading): boolean;
	/** Nothing has happened that would make another send wrong. */
	maySendAgain(reading: Reading): boolean;
	kindOf?: (problem: Problem) => FailureKind | undefined;
	/** How long to wait after a "not now" that names no time. */
	pause?: number;
	/** How long an accepted change may take to show. */
	patience?: number;
	/** An earlier try of the same write may have arrived. */
	wasTried?: boolean;
}

export type Ending<Reading> =
	/** A fresh reading shows the change. `wasTried`: a send that had no answer may have made it. */
	| { state: 'confirmed'; reading: Reading; wasTried: boolean }
	/** Nothing was changed. */
	| { state: 'refused'; problem: Problem }
	/** It may have been made, or may still be. `last` is the last reading, unless that failed. */
	| { state: 'unconfirmed'; last?: Reading; cause?: Problem };

/**
 * | The send was | The next step |
 * | accepted     | Read until the change shows. Never send again. |
 * | refused      | End. |
 * | throttled    | Wait, read, and send again if nothing has changed. |
 * | unknown      | Read for a while, and send again if nothing has changed. |
 */
export async function writeAndConfirm<Reading>(write: Write<Reading>): Promise<Ending<Reading>> {
	const { client, pause = SECOND, patience = WAIT.usual } = write;
	const readFor = async (time: number, reply?: ApiReply): Promise<Reading | undefined> =>
		await readUntil(
			client,
			async () => await write.read(reply),
			(reading) => write.showsChange(reading),
			time,
		);
	let requestId = randomUUID();
	let mayHaveArrived = write.wasTried === true;

	for (let sends = 1; ; sends++) {
		const outcome = await sendOnce(client, { ...write.request, requestId }, write.kindOf);
		if (outcome.kind === 'accepted') {
			const { reply } = outcome;
			const last = await readFor(reply.status === 202 ? WAIT.later : patience, reply);
			return last !== undefined && write.showsChange(last)
				? { state: 'confirmed', reading: last, wasTried: mayHaveArrived }
				: { state: 'unconfirmed', last };
		}

		const { kind, problem } = outcome;
		const { status, retryAfter = 0 } = problem.facts;
		mayHaveArrived ||= kind === 'unknown';
		const isLast = kind === 'refused' || sends === MAX_SENDS || retryAfter > LONGEST_THROTTLE;
		if (isLast && !mayHaveArrived) return { state: 'refused', problem };

		if (!isLast) await client.wait(kind === 'throttled' ? retryAfter || pause : retryAfter);
		const last = await readFor(mayHaveArrived && (kind === 'unknown' || isLast) ? WAIT.usual : 0);
		// A change that shows although no send can have arrived is somebody else's.
		if (mayHaveArrived && last !== undefined && write.showsChange(last))
			return { state: 'confirmed', reading: last, wasTried: true };
		if (isLast || last === undefined || !write.maySendAgain(last))
			return mayHaveArrived
				? { state: 'unconfirmed', last, cause: problem }
				: { state: 'refused', problem };
		// The request id is an idempotency key: it stays only while no answer has come.
		if (status !== undefined) requestId = randomUUID();
	}
}

export function nothingChanged({ message, cure, facts }: Problem): Problem {
	return new Problem(message, `Nothing was changed. ${cure}`, facts);
}

/** Gives the reading that shows the change. `doubt` words an ending that is neither yes nor no. */
export function confirmedReading<Reading>(
	ending: Ending<Reading>,
	doubt: (last?: Reading) => { message: string; cure: string },
): Reading {
	if (ending.state === 'confirmed') return ending.reading;
	if (ending.state === 'refused') throw nothingChanged(ending.problem);
	const { message, cure } = doubt(ending.last);
	const { cause } = ending;
	throw new Problem(cause ? `${message}. ${cause.message}` : message, cure, cause?.facts);
}
