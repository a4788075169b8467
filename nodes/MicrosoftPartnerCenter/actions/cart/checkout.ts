import type { Caps } from '../../domain/buying/caps';
import { checkOut, previewCheckout } from '../../domain/buying/checkout';
import { Problem, quote, unwrap } from '../../plumbing/common/problem';
import { SECOND } from '../../plumbing/common/time';
import { asTypedNumber, parseWholeNumber } from '../../plumbing/input/numbers';
import type { Call } from '../call';
import { customerField, optionsField } from '../fields';
import type { Operation } from '../operation';
import { askedOrEditorPreview, previewField, previewOnlyOption } from '../preview';
import { cartField, readCartIds } from './fields';

const DEFAULT_WAIT_SECONDS = 60;

function readCaps(call: Call): Caps {
	call.requireFixed('maxTotal', 'Max Total');
	call.requireFixed('options.allowUnknownPrice', 'Allow Unknown Price');
	const value = call.value('maxTotal');
	const maxTotal = asTypedNumber(value) ?? -1;
	if (maxTotal < 0) {
		throw new Problem(
			`'Max Total' must be an amount, not ${quote(value ?? 'nothing')}`,
			'Enter the most that this checkout may cost for the whole term, with digits and a decimal point only, e.g. 1500.',
		);
	}
	const options = call.value('options', {}) as { expectedTotal?: unknown };
	const expectedTotal = asTypedNumber(options.expectedTotal);
	if ('expectedTotal' in options && expectedTotal === undefined)
		throw new Problem(
			"'Expected Total' is not an amount",
			"Give it the quote's 'total', or remove the option.",
		);
	return {
		maxTotal,
		expectedTotal,
		maxSeats: call.cap('maxSeats', 'Max Seats'),
		allowUnknownPrice: call.isOn('options.allowUnknownPrice', 'Allow Unknown Price'),
	};
}

export const checkout: Operation = {
	effect: 'buys',
	fields: [
		customerField,
		cartField,
		{
			displayName: 'Max Total',
			name: 'maxTotal',
			type: 'number',
			typeOptions: { minValue: 0 },
			default: null,
			required: true,
			noDataExpression: true,
			description:
				"A cart that costs more than this is refused. It is for the whole term and all seats, before tax, in the cart's currency.",
		},
		{
			displayName: 'Max Seats',
			name: 'maxSeats',
			type: 'number',
			typeOptions: { minValue: 1 },
			noDataExpression: true,
			default: 10,
			description: 'A cart with more seats than this, in all its lines, is refused',
		},
		previewField,
		optionsField([
			{
				displayName: 'Allow Unknown Price',
				name: 'allowUnknownPrice',
				type: 'boolean',
				noDataExpression: true,
				default: false,
				description:
					"Whether to buy a cart for which Microsoft gives no price. Only 'Max Seats' then limits the cost.",
			},
			{
				displayName: 'Expected Total',
				name: 'expectedTotal',
				type: 'number',
				default: 0,
				description:
					"The quote's 'total' that was approved. A cart that now has another is refused.",
			},
			previewOnlyOption,
			{
				displayName: 'Wait for Subscriptions (Seconds)',
				name: 'waitSeconds',
				type: 'number',
				typeOptions: { minValue: 0 },
				default: DEFAULT_WAIT_SECONDS,
				description:
					'How long to wait for the subscription IDs. After that, the order is reported as pending.',
			},
		]),
	],
	async *run(call) {
		const caps = readCaps(call);
		const label = 'Wait for Subscriptions (Seconds)';
		const seconds = unwrap(
			parseWholeNumber(call.value('options.waitSeconds', DEFAULT_WAIT_SECONDS), label, 0),
		);
		const ids = await readCartIds(call);
		const request = { ...ids, caps, timeLimit: seconds * SECOND };
		const preview = askedOrEditorPreview(call);
		const rows = preview
			? await previewCheckout(call, request, preview)
			: await checkOut(call, request);
		const identity = await call.customerIdentity(ids.customerId);
		yield* rows.map((row) => ({ ...row, ...identity }));
	},
};
