import type { ApiClient } from '../../plumbing/api/client';
import { unwrap } from '../../plumbing/common/problem';
import { editJson, fieldOf, setField } from '../../plumbing/common/verbatimJson';
import type { PlannedWrite, Doubt } from '../../plumbing/writes/write';
import type { Writing } from '../../plumbing/writes/writer';
import { subscriptionPath, type SubscriptionIds } from '../reads/subscriptions';
import {
	asInstructions,
	changesBeyond,
	isAtTermEnd,
	scheduledActionsIn,
	typeOfAction,
} from './schedule';
import { describeChanges } from './scheduleEffects';
import type { AtTermEnd, Subscription } from './facts';
import { patchOf, readSnapshot, type Snapshot } from './subscriptionWrite';
import {
	holds,
	planTermEnd,
	type TermEndChoice,
	type TermEndPlan,
	type TermEndRequest,
} from './termEndPlan';

const ACTIONS = {
	renews: 'RenewToNewTerm',
	ends: 'Cancel',
	extendedTerm: 'RenewToExtendedServiceTerm',
};
const IN_THE_PORTAL = {
	renews: 'renew',
	ends: 'cancel',
	extendedTerm: 'move to an extended service term',
};

export interface TermEndResult {
	applied: boolean;
	before: AtTermEnd | null;
	after: AtTermEnd | null;
	effects: string[];
	subscription: Subscription;
}

interface TermEndChange extends PlannedWrite<Snapshot> {
	plan: TermEndPlan;
	original: Subscription;
}

/** Microsoft heeds only `scheduledActions` when it is sent, so a renewal takes the older field's change along. */
function withTermEndChoice(text: string, choice: TermEndChoice): string {
	return editJson(text, (subscription) => {
		const actions = scheduledActionsIn(fieldOf(subscription, 'scheduledActions'));
		const former = actions.find(isAtTermEnd) ?? {};
		const older = asInstructions(fieldOf(subscription, 'scheduledNextTermInstructions'));
		const instructions = asInstructions(fieldOf(former, 'instructions')) ?? older;
		const isTransition = typeOfAction(former) === 'transition';
		const plain = { scheduleType: 'TermEnd', actionType: ACTIONS[choice] };
		const action = choice !== 'renews' ? plain : isTransition ? former : { ...plain, instructions };
		setField(subscription, 'autoRenewEnabled', choice === 'renews');
		setField(subscription, 'scheduledActions', [
			...actions.filter((one) => !isAtTermEnd(one)),
			action,
		]);
		if (older && choice !== 'renews') setField(subscription, 'scheduledNextTermInstructions', null);
	});
}

function doubtOf(choice: TermEndChoice, last?: Subscription): Doubt {
	const shown = last?.atTermEnd;
	const inPortal = `In Partner Center, open the subscription's renewal settings, and choose to ${IN_THE_PORTAL[choice]} at the end of the term.`;
	if (shown === 'mayExtend' || (shown === 'extendedTerm' && choice !== shown)) {
		return {
			message: `Auto-renew is off, but Partner Center has not taken the choice '${choice}'. The subscription may now enter a paid extended term`,
			cure: inPortal,
		};
	}
	return {
		message: `Partner Center has not confirmed the choice '${choice}'${shown ? `: it shows '${shown}'` : ''}`,
		cure: `Run this again, which does no harm. If that fails too: ${inPortal}`,
	};
}

/** What a fresh reading shows beside the choice. */
function surprises(choice: TermEndChoice, before: Subscription, after: Subscription): string[] {
	const remaining = after.schedule.changesAtTermEnd;
	const lost =
		choice === 'renews' ? changesBeyond(before.schedule.changesAtTermEnd, remaining) : [];
	return [
		lost.length > 0 && `this is no longer scheduled: ${describeChanges(lost)}`,
		choice !== 'renews' &&
			remaining.length > 0 &&
			`this is still scheduled: ${describeChanges(remaining)}`,
		after.quantity !== before.quantity && 'its quantity has changed too',
	].flatMap((words) => (words ? `Check the subscription: ${words}.` : []));
}

function planOf(
	client: ApiClient,
	subscription: Subscription,
	request: TermEndRequest,
): TermEndPlan {
	return unwrap(planTermEnd(subscription, request, client.settings.clock.now()));
}

function unapplied(
	client: ApiClient,
	subscription: Subscription,
	request: TermEndRequest,
): TermEndResult {
	const { isNeeded, effects } = planOf(client, subscription, request);
	const before = subscription.atTermEnd;
	return {
		applied: false,
		before,
		after: isNeeded ? request.choice : before,
		effects,
		subscription,
	};
}

export async function previewTermEnd(
	client: ApiClient,
	ids: SubscriptionIds,
	request: TermEndRequest,
): Promise<TermEndResult> {
	return unapplied(
		client,
		(await readSnapshot(client, subscriptionPath(ids))).subscription,
		request,
	);
}

export async function applyTermEnd(
	{ client, writer }: Writing,
	ids: SubscriptionIds,
	request: TermEndRequest,
): Promise<TermEndResult> {
	const { choice } = request;
	const path = subscriptionPath(ids);
	const ending = await writer.write({
		client,
		subject: path,
		wanted: { atTermEnd: choice },
		read: async () => await readSnapshot(client, path),
		plan(snapshot): TermEndChange | undefined {
			const plan = planOf(client, snapshot.subscription, request);
			if (!plan.isNeeded) return undefined;
			return {
				...patchOf(snapshot, withTermEndChoice(snapshot.text, choice)),
				isShownBy: (now) => holds(now.subscription, choice),
				doubt: (last) => doubtOf(choice, last?.subscription),
				plan,
				original: snapshot.subscription,
			};
		},
	});
	const { subscription } = ending.after;
	if (!ending.applied) return unapplied(client, subscription, request);
	const { plan, original } = ending.change;
	const effects = [...plan.effects, ...surprises(choice, original, subscription)];
	return {
		applied: true,
		before: original.atTermEnd,
		after: subscription.atTermEnd,
		effects,
		subscription,
	};
}
