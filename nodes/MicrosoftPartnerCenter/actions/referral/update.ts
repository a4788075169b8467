import { asText, type Row } from '../../common/json';
import { Problem, quote } from '../../common/problem';
import { lettersOf } from '../../common/text';
import { getReferral, referralPath } from '../../resources/referrals';
import { confirmedReading, writeAndConfirm } from '../../writes/writeAndConfirm';
import type { Call } from '../call';
import { optionsField, simplifyField } from '../fields';
import { once } from '../journal';
import type { Operation } from '../operation';
import { previewField, previewNote } from '../preview';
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

type Outcome = (typeof OUTCOMES)[keyof typeof OUTCOMES];

function stateOf({ status, substatus }: Row): string {
	return `${lettersOf(status)}, ${lettersOf(substatus)}`;
}

function patchOf(referral: Row, { status, substatus }: Outcome, reason: string): Row[] {
	const op = 'statusReason' in referral ? 'replace' : 'add';
	return [
		{ op: 'replace', path: '/status', value: status },
		{ op: 'replace', path: '/substatus', value: substatus },
		...(reason ? [{ op, path: '/statusReason', value: reason }] : []),
	];
}

async function answer(call: Call, referralId: string, wanted: Outcome): Promise<Row> {
	const { client } = call;
	const referral = await getReferral(client, referralId);
	const notApplied = { ...referral, applied: false, isPreview: false };
	if (stateOf(referral) === stateOf(wanted))
		return { ...notApplied, effects: ['Nothing changes: it is so already.'] };
	if (lettersOf(referral.status) === 'closed')
		throw new Problem(
			`The referral is closed, as ${quote(referral.substatus)}`,
			`Nothing was changed. ${FINAL}`,
		);
	const preview = wanted.status === 'Closed' ? previewNote(call) : undefined;
	if (preview) return { ...notApplied, isPreview: true, effects: [preview, wanted.effect] };

	const reason = call.text('options.statusReason');
	const ending = await writeAndConfirm({
		client,
		request: {
			method: 'PATCH',
			path: referralPath(referralId),
			headers: asText(referral.eTag) ? { 'If-Match': asText(referral.eTag) } : {},
			body: patchOf(referral, wanted, reason),
		},
		read: async () => await getReferral(client, referralId),
		showsChange: (reading) => stateOf(reading) === stateOf(wanted),
		maySendAgain: (reading) => stateOf(reading) === stateOf(referral),
	});
	const updated = confirmedReading(ending, (last) => ({
		message: last
			? `The referral is still ${quote(stateOf(last))}`
			: 'The referral cannot be read back',
		cure: 'Check it in Partner Center, which may ask for more details.',
	}));
	const lostReason = reason && asText(updated.statusReason)?.trim() !== reason;
	const effects = [
		wanted.effect,
		...(lostReason ? ['Partner Center did not keep the reason.'] : []),
	];
	return { ...updated, applied: true, isPreview: false, effects };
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
		const outcome = call.requiredChoice('outcome', 'Outcome', ['accept', 'decline', 'won', 'lost']);
		yield await once(
			call,
			[referralId, outcome],
			async () => await answer(call, referralId, OUTCOMES[outcome]),
		);
	},
};
