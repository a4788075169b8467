import { BoundedMap } from '../../common/boundedMap';
import { Problem } from '../../common/problem';
import type { SubscriptionIds } from '../../resources/subscriptions';
import { applyQuantity, previewQuantity, type Journal } from '../../subscriptions/quantityChange';
import type { QuantityRequest } from '../../subscriptions/quantityPlan';
import type { Call } from '../call';
import { customerField, optionsField, subscriptionField } from '../fields';
import type { Operation } from '../operation';
import { isPreview, PREVIEW_NOTE, previewField } from '../preview';

const REMEMBERED_ITEMS = 5000;
const journals = new BoundedMap<string, Journal>(REMEMBERED_ITEMS);

/** Retry On Fail runs every item again, also those that have bought their seats. */
function journalOf(
	{ context, itemIndex }: Call,
	ids: SubscriptionIds,
	request: QuantityRequest,
): Journal {
	const { id, retryOnFail } = context.getNode();
	const executionId = context.getExecutionId();
	if (!retryOnFail || !executionId) return {};
	const runIndex: unknown = context.getWorkflowDataProxy(itemIndex).$runIndex;
	const key = JSON.stringify([executionId, id, runIndex, itemIndex, ids, request]);
	const journal = journals.get(key) ?? {};
	journals.set(key, journal);
	return journal;
}

/** n8n evaluates an imported expression even where the editor offers none. */
function readCap(call: Call): number {
	if (!/\$fromAI/i.test(JSON.stringify(call.context.getNode().parameters.maxIncrease ?? '')))
		return call.wholeNumber('maxIncrease', 'Max Increase', 0);
	throw new Problem(
		"'Max Increase' is left to the AI agent, and would then limit nothing",
		'Nothing was changed. Enter a fixed number.',
	);
}

export const changeQuantity: Operation = {
	fields: [
		customerField,
		{ ...subscriptionField, description: 'The licence subscription whose seats change' },
		{
			displayName: 'Change',
			name: 'change',
			type: 'options',
			options: [
				{
					name: 'Set',
					value: 'set',
					description: 'Make this the total. Running it twice does no harm.',
				},
				{ name: 'Add', value: 'add', description: 'Add this many seats, each time it runs' },
				{
					name: 'Remove',
					value: 'remove',
					description: 'Remove this many seats, each time it runs',
				},
			],
			default: 'set',
		},
		{
			displayName: 'Quantity',
			name: 'quantity',
			type: 'number',
			default: 0,
			required: true,
			description: 'The number of seats, a whole number above zero',
		},
		{
			displayName: 'When',
			name: 'when',
			type: 'options',
			options: [
				{
					name: 'Now',
					value: 'now',
					description: 'Added seats can be returned for seven days only',
				},
				{ name: 'At Renewal', value: 'renewal', description: 'Schedule it for the next term' },
			],
			default: 'now',
		},
		{
			displayName: 'Max Increase',
			name: 'maxIncrease',
			type: 'number',
			typeOptions: { minValue: 0 },
			// The editor then does not offer to let an AI agent fill it.
			noDataExpression: true,
			default: 10,
			description: 'A change that would add more seats than this is refused',
		},
		previewField,
		optionsField([
			{
				displayName: 'Discard Scheduled Changes',
				name: 'discardScheduledChanges',
				type: 'boolean',
				default: false,
				description:
					'Whether to go ahead even though a change now deletes what is scheduled for the renewal',
			},
		]),
	],
	oneAtATime: true,
	async *run(call) {
		const request = {
			change: call.requiredChoice('change', 'Change', ['set', 'add', 'remove']),
			quantity: call.wholeNumber('quantity', 'Quantity', 1),
			when: call.requiredChoice('when', 'When', ['now', 'renewal']),
			maxIncrease: readCap(call),
			discardScheduledChanges: call.value('options.discardScheduledChanges') === true,
		};
		const ids = await call.subscriptionIds();
		const preview = isPreview(call);
		const { applied, before, after, effects, subscription } = preview
			? await previewQuantity(call.client, ids, request)
			: await applyQuantity(call.client, ids, request, journalOf(call, ids, request));
		yield {
			applied,
			isPreview: preview,
			before,
			after,
			when: request.when,
			effects: preview ? [PREVIEW_NOTE, ...effects] : effects,
			offerName: subscription.offerName ?? null,
			...ids,
		};
	},
};
