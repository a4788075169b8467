import type { ApiClient } from '../../plumbing/api/client';
import { unwrap } from '../../plumbing/common/problem';
import type { PlannedWrite, Doubt } from '../../plumbing/writes/write';
import type { Writing } from '../../plumbing/writes/writer';
import { subscriptionPath, type SubscriptionIds } from '../reads/subscriptions';
import { productToRenew, withQuantity, withRenewalQuantity } from './quantityBody';
import { planQuantity, quantityAt, type QuantityPlan, type QuantityRequest } from './quantityPlan';
import { expectedDeletions, sideEffects } from './scheduleEffects';
import type { Subscription } from './facts';
import { patchOf, readSnapshot, type Snapshot } from './subscriptionWrite';

const REPEAT =
	'An earlier run of this execution asked for the same, and that change has now been confirmed. It was not made a second time.';

export interface QuantityResult extends QuantityPlan {
	applied: boolean;
	subscription: Subscription;
}

interface QuantityChange extends PlannedWrite<Snapshot> {
	plan: QuantityPlan;
	original: Subscription;
}

/** `guard` is a further check of the plan, which throws to refuse it. */
export interface GuardedRequest extends QuantityRequest {
	guard?: (subscription: Subscription, plan: QuantityPlan) => Promise<void>;
}

async function planOf(
	client: ApiClient,
	subscription: Subscription,
	request: GuardedRequest,
): Promise<QuantityPlan> {
	const plan = unwrap(planQuantity(subscription, request, client.settings.clock.now()));
	await request.guard?.(subscription, plan);
	return plan;
}

function doubtOf({ before, after }: QuantityPlan, shown: number | undefined): Doubt {
	const state =
		shown === after
			? ': it shows that, but another change was sent too'
			: `: it ${shown === before ? 'still ' : ''}shows ${shown}`;
	return {
		message: `Partner Center has not confirmed the quantity ${after}${shown === undefined ? '' : state}`,
		cure: 'Check with Subscription > Get before you try again, and then use Set with the total that you want, which cannot buy twice.',
	};
}

async function changeOf(
	client: ApiClient,
	snapshot: Snapshot,
	request: GuardedRequest,
): Promise<QuantityChange | undefined> {
	const { path, text, subscription } = snapshot;
	const plan = await planOf(client, subscription, request);
	if (plan.after === plan.before) return undefined;
	const body =
		request.when === 'renewal'
			? withRenewalQuantity(text, plan.after, await productToRenew(client, path, subscription))
			: withQuantity(text, plan.after, { discards: subscription.schedule.changes.length > 0 });
	return {
		...patchOf(snapshot, body),
		isShownBy: (now) => quantityAt(now.subscription, request.when) === plan.after,
		doubt: (last) => doubtOf(plan, last && quantityAt(last.subscription, request.when)),
		plan,
		original: subscription,
	};
}

export async function previewQuantity(
	client: ApiClient,
	ids: SubscriptionIds,
	request: GuardedRequest,
): Promise<QuantityResult> {
	const { subscription } = await readSnapshot(client, subscriptionPath(ids));
	const plan = await planOf(client, subscription, request);
	const deletes = request.when === 'now' && plan.after !== plan.before;
	const effects = [...plan.effects, ...(deletes ? expectedDeletions(subscription) : [])];
	return { ...plan, effects, applied: false, subscription };
}

export async function applyQuantity(
	{ client, writer }: Writing,
	ids: SubscriptionIds,
	request: GuardedRequest,
): Promise<QuantityResult> {
	const { change, quantity, when } = request;
	const path = subscriptionPath(ids);
	const ending = await writer.write({
		client,
		subject: path,
		wanted: { change, quantity, when },
		addsUp: change !== 'set',
		read: async () => await readSnapshot(client, path),
		plan: async (snapshot) => await changeOf(client, snapshot, request),
	});
	const { subscription } = ending.after;
	if (ending.applied) {
		const { plan, original } = ending.change;
		const effects = [...plan.effects, ...sideEffects(when, original, subscription)];
		return { ...plan, effects, applied: true, subscription };
	}
	const total = quantityAt(subscription, when) ?? 0;
	const effects = [ending.isRepeat ? REPEAT : `Nothing changes: the quantity is ${total} already.`];
	return { before: total, after: total, effects, applied: false, subscription };
}
