import { applyTermEnd, previewTermEnd } from '../../domain/subscriptions/termEndChange';
import { customerField, optionsField, subscriptionField } from '../fields';
import type { Operation } from '../operation';
import { askedOrEditorPreview, previewField, previewOnlyOption } from '../preview';

const CHOICES = [
	{
		name: 'Renew',
		value: 'renews',
		description: 'A new term begins, and is owed whole after seven days',
	},
	{ name: 'End', value: 'ends', description: 'Service stops, with no grace period' },
	{
		name: 'Extended Term',
		value: 'extendedTerm',
		description: 'It goes on from month to month, at a higher price',
	},
];

export const setTermEnd: Operation = {
	effect: 'changes',
	fields: [
		customerField,
		{ ...subscriptionField, description: 'An active new-commerce license subscription' },
		{
			displayName: 'At Term End',
			name: 'atTermEnd',
			type: 'options',
			options: CHOICES,
			default: '',
			required: true,
		},
		{
			displayName: 'Max Seats',
			name: 'maxSeats',
			type: 'number',
			typeOptions: { minValue: 1 },
			noDataExpression: true,
			default: 10,
			description: 'A subscription with more seats than this is refused',
		},
		previewField,
		optionsField([
			{
				displayName: 'Discard Scheduled Changes',
				name: 'discardScheduledChanges',
				type: 'boolean',
				default: false,
				description:
					'Whether to go ahead even though ending or extending deletes what is scheduled for the renewal',
			},
			previewOnlyOption,
		]),
	],
	async *run(call) {
		const request = {
			choice: call.requiredChoice('atTermEnd', 'At Term End', ['renews', 'ends', 'extendedTerm']),
			maxSeats: call.cap('maxSeats', 'Max Seats'),
			discardScheduledChanges: call.isOn(
				'options.discardScheduledChanges',
				'Discard Scheduled Changes',
			),
		};
		call.requireFixed('previewInEditor', 'Preview in Editor');
		const preview = askedOrEditorPreview(call);
		const ids = await call.subscriptionIds();
		const { applied, before, after, effects, subscription } = preview
			? await previewTermEnd(call.client, ids, request)
			: await applyTermEnd(call, ids, request);
		yield {
			applied,
			isPreview: preview !== undefined,
			before,
			after,
			termEndsAt: subscription.termEndsAt?.toISO() ?? null,
			effects: preview ? [preview, ...effects] : effects,
			offerName: subscription.offerName ?? null,
			...ids,
			...(await call.customerIdentity(ids.customerId)),
		};
	},
};
