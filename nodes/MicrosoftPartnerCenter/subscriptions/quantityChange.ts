import type { ApiClient } from '../api/client';
import { BoundedMap } from '../common/boundedMap';
import { asRow, asText, isRow, type Row } from '../common/json';
import { KeyedMutex } from '../common/mutex';
import { unwrap } from '../common/problem';
import { subscriptionPath, type SubscriptionIds } from '../resources/subscriptions';
import { confirmedReading, writeAndConfirm, type Ending } from '../writes/writeAndConfirm';
import { productToRenew, withQuantity, withRenewalQuantity } from './quantityBody';
import { planQuantity, quantityAt, type QuantityPlan, type QuantityRequest } from './quantityPlan';
import { readSchedule } from './schedule';
import { expectedDeletions, sideEffects } from './scheduleEffects';

const REMEMBERED_SUBSCRIPTIONS = 5000;

/** New commerce has no ETag, so nothing else keeps two changes from overwriting each other. */
const mutex = new KeyedMutex();
/** For each subscription, the last change of this process that may have arrived. */
const lastChanges = new BoundedMap<string, Change>(REMEMBERED_SUBSCRIPTIONS);

export interface QuantityResult extends QuantityPlan {
	applied: boolean;
	subscription: Row;
}

interface Reading {
	text: string;
	subscription: Row;
}

interface Change {
	plan: QuantityPlan;
	original: Reading;
}

/** What an earlier try of the same item has done, for n8n's Retry On Fail. A refused try did nothing. */
export interface Journal {
	unconfirmed?: Change;
	result?: QuantityResult;
}

interface Job {
	client: ApiClient;
	path: string;
	request: QuantityRequest;
	journal: Journal;
}

async function read(client: ApiClient, path: string): Promise<Reading> {
	const reply = await client.send({ path });
	const subscription = client.readJson(reply);
	if (!isRow(subscription)) throw client.unreadable(reply);
	return { text: new TextDecoder().decode(reply.bytes), subscription };
}

async function bodyOf({ client, path, request }: Job, { plan, original }: Change): Promise<string> {
	const { text, subscription } = original;
	if (request.when === 'renewal')
		return withRenewalQuantity(text, plan.after, await productToRenew(client, path, subscription));
	return withQuantity(text, plan.after, {
		discards: readSchedule(subscription).changes.length > 0,
	});
}

/** Only ever sends the one total that was planned, and only while the subscription is as it was read. */
async function send(job: Job, change: Change): Promise<Ending<Reading>> {
	const { client, path, request, journal } = job;
	const { plan, original } = change;
	const etag = asText(asRow(original.subscription.attributes).etag)?.replace(/^"|"$/g, '');
	const headers = etag ? { 'If-Match': `"${etag}"` } : {};
	const ending = await writeAndConfirm({
		client,
		request: { method: 'PATCH', path, headers, body: await bodyOf(job, change) },
		read: async () => await read(client, path),
		showsChange: ({ subscription }) => quantityAt(subscription, request.when) === plan.after,
		maySendAgain: ({ text }) => text === original.text,
		wasTried: journal.unconfirmed !== undefined,
	});
	if (ending.state !== 'refused') lastChanges.set(path, (journal.unconfirmed = change));
	return ending;
}

function resultOf(
	{ request }: Job,
	{ plan, original }: Change,
	ending: Ending<Reading>,
): QuantityResult {
	const { when } = request;
	const { subscription } = confirmedReading(ending, (last) => {
		const shown = last && quantityAt(last.subscription, when);
		const state =
			shown === plan.after
				? 'it shows that, but another execution has changed it too'
				: `it ${shown === plan.before ? 'still ' : ''}shows ${shown}`;
		return {
			message: `Partner Center has not confirmed the quantity ${plan.after}: ${last ? state : 'the subscription cannot be read'}`,
			cure: `The change may still be made. Check with Subscription > Get before you try again, and then use Set with the total that you want, which cannot buy twice.`,
		};
	});
	const effects = [...plan.effects, ...sideEffects(when, original.subscription, subscription)];
	return { ...plan, effects, applied: true, subscription };
}

/** What a fresh reading says of an earlier try. Undefined when that try may be sent again. */
function endingOfEarlier(job: Job, earlier: Change, now: Reading): Ending<Reading> | undefined {
	const quantity = quantityAt(now.subscription, job.request.when);
	// Once another execution has written, the quantity no longer shows whose change it was.
	const wasLast = lastChanges.get(job.path) === earlier;
	if (wasLast && quantity === earlier.plan.after)
		return { state: 'confirmed', reading: now, wasTried: true };
	return wasLast && quantity === earlier.plan.before
		? undefined
		: { state: 'unconfirmed', last: now };
}

async function changeInTurn(job: Job): Promise<QuantityResult> {
	const { client, path, request, journal } = job;
	const original = await read(client, path);
	const earlier = journal.unconfirmed;
	const ending = earlier && endingOfEarlier(job, earlier, original);
	if (earlier && ending) return resultOf(job, earlier, ending);

	const { subscription } = original;
	const plan = unwrap(planQuantity(subscription, request, client.settings.clock.now()));
	if (plan.after === plan.before) return { ...plan, applied: false, subscription };
	const change = { plan, original };
	return resultOf(job, change, await send(job, change));
}

export async function previewQuantity(
	client: ApiClient,
	ids: SubscriptionIds,
	request: QuantityRequest,
): Promise<QuantityResult> {
	const { subscription } = await read(client, subscriptionPath(ids));
	const plan = unwrap(planQuantity(subscription, request, client.settings.clock.now()));
	const deletes = request.when === 'now' && plan.after !== plan.before;
	const effects = [...plan.effects, ...(deletes ? expectedDeletions(subscription) : [])];
	return { ...plan, effects, applied: false, subscription };
}

/** Reads, decides, writes and reads back. `applied` is true only for a change that this item made. */
export async function applyQuantity(
	client: ApiClient,
	ids: SubscriptionIds,
	request: QuantityRequest,
	journal: Journal = {},
): Promise<QuantityResult> {
	const job = { client, path: subscriptionPath(ids), request, journal };
	journal.result ??= await mutex.runExclusive(
		ids.subscriptionId,
		async () => await changeInTurn(job),
	);
	return journal.result;
}
