import type { GuardedRequest } from '../../domain/subscriptions/quantityChange';
import { applyQuantity, previewQuantity } from '../../domain/subscriptions/quantityChange';
import { requireSpareSeats } from '../../domain/subscriptions/spareSeatsGuard';
import { productInWords } from '../../domain/subscriptions/summary';
import { asRow } from '../../plumbing/common/json';
import { unwrap } from '../../plumbing/common/problem';
import { counted, customerInWords } from '../../plumbing/common/text';
import { parseDate } from '../../plumbing/input/dates';
import type { Call } from '../call';
import { customerField, optionsField, subscriptionField } from '../fields';
import type { Operation } from '../operation';
import { askedOrEditorPreview, previewField, previewOnlyOption } from '../preview';

/** Without a value it expects a subscription with no term, so an expression that finds nothing is refused. */
function readExpectedTermEnd(call: Call): string | null | undefined {
	const options = asRow(call.value('options', {}));
	if (!('expectedTermEnd' in options)) return undefined;
	const label = 'Expected Term End';
	const end = parseDate(options.expectedTermEnd ?? '', { label, zone: 'utc', edge: 'end' });
	return unwrap(end)?.toISODate() ?? null;
}

export const changeQuantity: Operation = {
	effect: 'changes',
	fields: [
		customerField,
		{ ...subscriptionField, description: 'The license subscription whose seats change' },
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
					description: 'Added seats can be returned for seven days at most',
				},
				{ name: 'At Renewal', value: 'renewal', description: 'Schedule it for the next term' },
			],
			default: 'now',
			hint: 'At Renewal, Add and Remove count from any quantity that is scheduled already. Set does not.',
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
		{
			displayName: 'Max Decrease',
			name: 'maxDecrease',
			type: 'number',
			typeOptions: { minValue: 0 },
			noDataExpression: true,
			default: 10,
			description: 'A change that would remove more seats than this is refused',
		},
		previewField,
		optionsField([
			{
				displayName: 'Discard Scheduled Changes',
				name: 'discardScheduledChanges',
				type: 'boolean',
				default: false,
				description:
					'Whether to go ahead even though a change now deletes what is scheduled for the renewal or the next charge',
			},
			{
				displayName: 'Expected Term End',
				name: 'expectedTermEnd',
				type: 'string',
				default: '',
				placeholder: 'e.g. 2027-01-13',
				description:
					"The 'termEndsAt' that was approved. A subscription that has begun another term since is refused.",
			},
			{
				displayName: 'Only Spare Seats',
				name: 'onlySpareSeats',
				type: 'boolean',
				default: false,
				description:
					"Whether to count the assigned seats first, and refuse to remove one that somebody needs. It reads the customer's licenses, which needs App + User.",
			},
			previewOnlyOption,
		]),
	],
	async *run(call) {
		const request: GuardedRequest = {
			change: call.requiredChoice('change', 'Change', ['set', 'add', 'remove']),
			quantity: call.wholeNumber('quantity', 'Quantity', 1),
			when: call.requiredChoice('when', 'When', ['now', 'renewal']),
			maxIncrease: call.cap('maxIncrease', 'Max Increase'),
			maxDecrease: call.cap('maxDecrease', 'Max Decrease'),
			expectedTermEnd: readExpectedTermEnd(call),
			discardScheduledChanges: call.flag(
				'options.discardScheduledChanges',
				'Discard Scheduled Changes',
			),
		};
		const preview = askedOrEditorPreview(call);
		const onlySpareSeats = call.isOn('options.onlySpareSeats', 'Only Spare Seats');
		const ids = await call.subscriptionIds();
		if (onlySpareSeats)
			request.guard = async (subscription, plan) =>
				await requireSpareSeats(call, ids.customerId, subscription, plan);
		const { applied, before, after, effects, subscription } = preview
			? await previewQuantity(call.client, ids, request)
			: await applyQuantity(call, ids, request);
		const customer = { ...ids, ...(await call.customerIdentity(ids.customerId)) };
		const seats =
			before === after
				? `stays at ${counted(after, 'seat')}`
				: `${applied ? 'goes' : 'would go'} from ${before} to ${counted(after, 'seat')}`;
		yield {
			summary: `${customerInWords(customer)}: ${productInWords(subscription)} ${seats}${request.when === 'renewal' ? ' at its renewal' : ''}.`,
			applied,
			isPreview: preview !== undefined,
			before,
			after,
			when: request.when,
			effects: preview ? [preview, ...effects] : effects,
			offerName: subscription.offerName ?? null,
			offerId: subscription.row.offerId ?? null,
			termDuration: subscription.row.termDuration ?? null,
			billingCycle: subscription.row.billingCycle ?? null,
			termEndsAt: subscription.termEndsAt?.toISO() ?? null,
			...customer,
		};
	},
};
