import type { ApiClient } from '../../plumbing/api/client';
import { allRows } from '../../plumbing/api/paging';
import { collect } from '../../plumbing/common/inOrder';
import { asRow, asText, type Row } from '../../plumbing/common/json';
import { attempt, Problem } from '../../plumbing/common/problem';
import { editJson, fieldOf, setField } from '../../plumbing/common/verbatimJson';
import { asInstructions, isAtTermEnd, scheduledActionsIn } from './schedule';
import type { Subscription } from './facts';

// A partial body turns auto-renew off and erases scheduled changes, so the whole object goes back.

const SCHEDULE_FIELDS = [
	'scheduledActions',
	'scheduledNextTermInstructions',
	'nextChargeInstructions',
];

/** Instructions that changed nothing go too: sent back, they would undo the new quantity at renewal. */
export function withQuantity(
	text: string,
	quantity: number,
	{ discards }: { discards: boolean },
): string {
	return editJson(text, (subscription) => {
		setField(subscription, 'quantity', quantity);
		const actions = scheduledActionsIn(fieldOf(subscription, 'scheduledActions'));
		const clearsActions = discards || actions.some((action) => fieldOf(action, 'instructions'));
		for (const name of SCHEDULE_FIELDS.slice(clearsActions ? 0 : 1))
			if (fieldOf(subscription, name)) setField(subscription, name, null);
	});
}

/** The availability in an offer's id goes stale, so today's is asked for. Microsoft refuses a stale one. */
export async function productToRenew(
	client: ApiClient,
	path: string,
	subscription: Subscription,
): Promise<Row> {
	const scheduled = subscription.schedule.nextTerm?.product;
	if (scheduled) return asRow(scheduled);
	const offerId = subscription.offerId ?? '';
	const [productId, skuId] = offerId.split(':');
	const request = {
		path: `${path}/transitionEligibilities`,
		query: { eligibilityType: 'scheduled' },
	};
	const eligible = await attempt(async () => await collect(allRows(client, request)));
	const current = (eligible.ok ? eligible.value : [])
		.map(({ catalogItemId }) => asText(catalogItemId))
		.find((id) => id?.startsWith(`${productId}:${skuId}:`));
	const [, , availabilityId] = (current ?? offerId).split(':');
	const termDuration = subscription.renewalTermDuration ?? subscription.termDuration;
	const billingCycle = subscription.billingCycle;
	if (availabilityId && termDuration && billingCycle)
		return { productId, skuId, availabilityId, billingCycle, termDuration };
	throw new Problem(
		'Partner Center does not say which product, term and billing cycle the subscription renews with',
		'Schedule the change in Partner Center.',
	);
}

/** When `scheduledActions` is sent, Microsoft ignores the older field. So the form in use is kept. */
export function withRenewalQuantity(text: string, quantity: number, product: Row): string {
	function schedule(holder: Row, name: string, older?: Row): void {
		const instructions = asInstructions(fieldOf(holder, name)) ?? { ...older };
		if (!fieldOf(instructions, 'product')) setField(instructions, 'product', product);
		setField(instructions, 'quantity', quantity);
		setField(holder, name, instructions);
	}
	return editJson(text, (subscription) => {
		const found = fieldOf(subscription, 'scheduledActions');
		const actions = scheduledActionsIn(found);
		if (actions.length === 0) {
			if (found) setField(subscription, 'scheduledActions', null);
			return schedule(subscription, 'scheduledNextTermInstructions');
		}
		const action = actions.find(isAtTermEnd) ?? {
			scheduleType: 'TermEnd',
			actionType: 'RenewToNewTerm',
		};
		if (!actions.includes(action)) setField(subscription, 'scheduledActions', [...actions, action]);
		const older = asInstructions(fieldOf(subscription, 'scheduledNextTermInstructions'));
		schedule(action, 'instructions', older);
		if (older) setField(older, 'quantity', quantity);
	});
}
