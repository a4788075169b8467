import { asText, type Row } from '../../common/json';
import { attempt, Problem, quote } from '../../common/problem';
import { lettersOf } from '../../common/text';
import { getReferral, referralPath } from '../../resources/referrals';
import { optionsField, simplifyField } from '../fields';
import type { Operation } from '../operation';
import { isPreview, PREVIEW_NOTE, previewField } from '../preview';
import { keepOnly } from '../simplify';
import { referralField } from './fields';
import { simplifyReferral } from './simplify';

const FINAL = 'Closing is final.';

const OUTCOMES = {
	accept: {
		status: 'Active',
		substatus: 'Accepted',
		effect: 'Accepts the referral, which stays open.',
	},
	decline: {
		status: 'Closed',
		substatus: 'Declined',
		effect: `Declines the referral, and the customer is told to pick another partner. ${FINAL}`,
	},
	won: { status: 'Closed', substatus: 'Won', effect: `Closes the referral as won. ${FINAL}` },
	lost: { status: 'Closed', substatus: 'Lost', effect: `Closes the referral as lost. ${FINAL}` },
};

function stateOf({ status, substatus }: Row): string {
	return `${lettersOf(status)}, ${lettersOf(substatus)}`;
}

const outcomeFields = keepOnly('applied', 'isPreview', 'effects');

export const update: Operation = {
	fields: [
		referralField,
		{
			displayName: 'Outcome',
			name: 'outcome',
			type: 'options',
			options: [
				{ name: 'Accept', value: 'accept' },
				{
					name: 'Decline',
					value: 'decline',
					description: 'Final. The customer is told to pick another partner.',
				},
				{ name: 'Close as Won', value: 'won', description: 'Final' },
				{ name: 'Close as Lost', value: 'lost', description: 'Final' },
			],
			default: 'accept',
		},
		{ ...previewField, displayOptions: { hide: { outcome: ['accept'] } } },
		simplifyField,
		optionsField([
			{
				displayName: 'Reason',
				name: 'statusReason',
				type: 'string',
				default: '',
				placeholder: 'e.g. Outside our region',
			},
		]),
	],
	simplify: (row) => ({ ...outcomeFields(row), ...simplifyReferral(row) }),
	oneAtATime: true,
	async *run(call) {
		const referralId = call.id('referralId');
		const { effect, ...wanted } =
			OUTCOMES[call.requiredChoice('outcome', 'Outcome', ['accept', 'decline', 'won', 'lost'])];
		const referral = await getReferral(call.client, referralId);
		if (stateOf(referral) === stateOf(wanted)) {
			yield {
				...referral,
				applied: false,
				isPreview: false,
				effects: ['Nothing changes: it is so already.'],
			};
			return;
		}
		if (lettersOf(referral.status) === 'closed')
			throw new Problem(
				`The referral is closed, as ${quote(referral.substatus)}`,
				`Nothing was changed. ${FINAL}`,
			);
		if (wanted.status === 'Closed' && isPreview(call)) {
			yield { ...referral, applied: false, isPreview: true, effects: [PREVIEW_NOTE, effect] };
			return;
		}

		const reason = call.text('options.statusReason');
		const body = [
			...Object.entries(wanted).map(([field, value]) => ({
				op: 'replace',
				path: `/${field}`,
				value,
			})),
			...(reason
				? [
						{
							op: 'statusReason' in referral ? 'replace' : 'add',
							path: '/statusReason',
							value: reason,
						},
					]
				: []),
		];
		const eTag = asText(referral.eTag);
		const headers = eTag ? { 'If-Match': eTag } : {};
		const sent = await attempt(
			async () =>
				await call.client.send({ method: 'PATCH', path: referralPath(referralId), body, headers }),
		);
		// A write whose reply was lost may have been made.
		const updated = await getReferral(call.client, referralId);
		if (stateOf(updated) !== stateOf(wanted)) {
			throw sent.ok
				? new Problem(
						`The referral is still ${quote(stateOf(updated))}`,
						'Check it in Partner Center, which may ask for more details.',
					)
				: sent.problem;
		}
		yield { ...updated, applied: true, isPreview: false, effects: [effect] };
	},
};
