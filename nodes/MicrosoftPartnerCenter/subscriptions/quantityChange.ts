import { randomUUID } from 'node:crypto';

import type { ApiClient } from '../api/client';
import { backOff } from '../api/retries';
import { asRow, asText, isRow, type Row } from '../common/json';
import { KeyedMutex } from '../common/mutex';
import { attempt, Problem, unwrap } from '../common/problem';
import { MINUTE, SECOND } from '../common/time';
import { subscriptionPath, type SubscriptionIds } from '../resources/subscriptions';
import { productToRenew, withQuantity, withRenewalQuantity } from './quantityBody';
import {
	planQuantity,
	quantityAt,
	type QuantityPlan,
	type QuantityRequest,
	type When,
} from './quantityPlan';
import { atTermEnd } from './termEnd';
import { explainRefusedWrite } from './writeErrors';

const MAX_WRITES = 3;
const MAX_PAUSE = 10 * SECOND;
/** How long the change is looked for, by how the write ended. */
const WAIT = { accepted: 5 * MINUTE, answered: 10 * SECOND, unknown: 10 * SECOND };

/** New commerce has no ETag, so nothing else keeps two changes from overwriting each other. */
const mutex = new KeyedMutex();

export interface QuantityResult extends QuantityPlan {
	applied: boolean;
	subscription: Row;
}

/** What an earlier try of the same item has done, for n8n's Retry On Fail. */
export interface Journal {
	/** Set before the first write. */
	plan?: QuantityPlan;
	result?: QuantityResult;
}

interface Reading {
	text: string;
	subscription: Row;
}

interface Write {
	client: ApiClient;
	path: string;
	when: When;
	plan: QuantityPlan;
	original: Reading;
}

async function read(client: ApiClient, path: string): Promise<Reading> {
	const reply = await client.send({ path });
	const subscription = client.readJson(reply);
	if (!isRow(subscription)) throw client.unreadable(reply);
	return { text: new TextDecoder().decode(reply.bytes), subscription };
}

function showsChange(reading: Reading | undefined, { when, plan }: Write): reading is Reading {
	return reading !== undefined && quantityAt(reading.subscription, when) === plan.after;
}

/** Gives the reading that shows the change, or else the last one, or undefined if that failed. */
async function readBack(write: Write, timeLimit: number): Promise<Reading | undefined> {
	const { client, path } = write;
	const { clock } = client.settings;
	const deadline = clock.now() + timeLimit;
	for (let reads = 0; ; reads++) {
		const reading = await attempt(async () => await read(client, path));
		const last = reading.ok ? reading.value : undefined;
		if (clock.now() >= deadline || showsChange(last, write)) return last;
		await client.wait(Math.min(backOff(reads), MAX_PAUSE, deadline - clock.now()));
	}
}

function notConfirmed({ when, plan }: Write, last: Reading | undefined, cause?: Problem): Problem {
	const state = last
		? `it still shows ${quantityAt(last.subscription, when)}`
		: 'the subscription cannot be read';
	return new Problem(
		`Partner Center has not confirmed the quantity ${plan.after}: ${state}${cause ? `. ${cause.message}` : ''}`,
		`The change may still be made. Check with Subscription > Get before you try again, and then use Set with ${plan.after}, which cannot buy twice.`,
		cause?.facts,
	);
}

/** Only ever sends the one total that was planned, and only while the subscription is as it was read. */
async function writeAndConfirm(write: Write, body: string): Promise<Reading> {
	const { client, path, original } = write;
	const etag = asText(asRow(original.subscription.attributes).etag)?.replace(/^"|"$/g, '');
	const headers = etag ? { 'If-Match': `"${etag}"` } : {};
	let requestId = randomUUID();
	let mayHaveArrived = false;
	for (let writes = 1; ; writes++) {
		const sent = await attempt(
			async () =>
				await client.send({
					method: 'PATCH',
					path,
					body,
					headers,
					requestId,
					failWhenThrottled: true,
				}),
		);
		if (sent.ok) {
			const last = await readBack(write, sent.value.status === 202 ? WAIT.accepted : WAIT.answered);
			if (showsChange(last, write)) return last;
			throw notConfirmed(write, last);
		}

		const { status, retryAfter = 0 } = sent.problem.facts;
		const isThrottled = status === 429;
		const isUnknown = status === undefined || status >= 500 || status === 408;
		const mayRetry = (isUnknown || isThrottled) && writes < MAX_WRITES && retryAfter <= 2 * MINUTE;
		mayHaveArrived ||= isUnknown;
		if (!mayHaveArrived && !mayRetry) throw explainRefusedWrite(sent.problem);
		if (mayRetry) await client.wait(retryAfter);
		const last = await readBack(write, mayHaveArrived ? WAIT.unknown : 0);
		if (mayHaveArrived && showsChange(last, write)) return last;
		if (!mayRetry || last?.text !== original.text)
			throw mayHaveArrived
				? notConfirmed(write, last, sent.problem)
				: explainRefusedWrite(sent.problem);
		// The request id is an idempotency key: it stays only while no answer has come.
		if (status !== undefined) requestId = randomUUID();
	}
}

/** It is said, and not thrown: a failure would invite running the purchase again. */
function sideEffects({ when, original }: Write, { subscription }: Reading): string[] {
	const [before, after] = [original.subscription, subscription].map((one) =>
		atTermEnd(one)?.replace('WithChanges', ''),
	);
	const lostRenewal =
		original.subscription.autoRenewEnabled === true && subscription.autoRenewEnabled === false;
	const hasMoved = when === 'renewal' && subscription.quantity !== original.subscription.quantity;
	return [
		...(lostRenewal || before !== after
			? [`Check the subscription: what happens at the end of its term is now '${after}'.`]
			: []),
		...(hasMoved ? ['Check the subscription: its present quantity has changed too.'] : []),
	];
}

async function change(
	client: ApiClient,
	path: string,
	request: QuantityRequest,
	journal: Journal,
): Promise<QuantityResult> {
	const { when } = request;
	const original = await read(client, path);
	const { subscription } = original;
	const current = quantityAt(subscription, when);
	if (journal.plan && current === journal.plan.after)
		return { ...journal.plan, applied: true, subscription };
	if (journal.plan && current !== journal.plan.before)
		throw notConfirmed({ client, path, when, plan: journal.plan, original }, original);

	const plan = unwrap(planQuantity(subscription, request, client.settings.clock.now()));
	if (plan.after === plan.before) return { ...plan, applied: false, subscription };
	const body =
		when === 'now'
			? withQuantity(original.text, plan.after)
			: withRenewalQuantity(
					original.text,
					plan.after,
					await productToRenew(client, path, subscription),
				);
	journal.plan = plan;
	const write = { client, path, when, plan, original };
	const confirmed = await writeAndConfirm(write, body);
	const effects = [...plan.effects, ...sideEffects(write, confirmed)];
	return { ...plan, effects, applied: true, subscription: confirmed.subscription };
}

export async function previewQuantity(
	client: ApiClient,
	ids: SubscriptionIds,
	request: QuantityRequest,
): Promise<QuantityResult> {
	const { subscription } = await read(client, subscriptionPath(ids));
	return {
		...unwrap(planQuantity(subscription, request, client.settings.clock.now())),
		applied: false,
		subscription,
	};
}

/** Reads, decides, writes and reads back. `applied` is true only when a fresh reading agrees. */
export async function applyQuantity(
	client: ApiClient,
	ids: SubscriptionIds,
	request: QuantityRequest,
	journal: Journal = {},
): Promise<QuantityResult> {
	journal.result ??= await mutex.runExclusive(
		ids.subscriptionId,
		async () => await change(client, subscriptionPath(ids), request, journal),
	);
	return journal.result;
}
