import { getReferral, referralPath } from '../../domain/reads/referrals';
import { asText, type Row } from '../../plumbing/common/json';
import { Problem, quote } from '../../plumbing/common/problem';
import { lettersOf } from '../../plumbing/common/text';
import type { PlannedWrite } from '../../plumbing/writes/write';
import type { Call } from '../call';
import { optionsField, simplifyField } from '../fields';
import type { Operation } from '../operation';
import { previewField, previewNote } from '../preview';
import { keepOnly } from '../simplify';
import { referralField } from './fields';
import { simplifyReferral } from './simplify';

const FINAL = 'Closing is final.';

const DECISIONS = {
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

type Decision = (typeof DECISIONS)[keyof typeof DECISIONS];

function stateOf({ status, substatus }: Row): string {
	return `${lettersOf(status)}, ${lettersOf(substatus)}`;
}

function patchOf(referral: Row, { status, substatus }: Decision, reason: string): Row[] {
	const op = 'statusReason' in referral ? 'replace' : 'add';
	return [
		{ op: 'replace', path: '/status', value: status },
		{ op: 'replace', path: '/substatus', value: substatus },
		...(reason ? [{ op, path: '/statusReason', value: reason }] : []),
	];
}

function changeOf(
	referral: Row,
	path: string,
	wanted: Decision,
	reason: string,
): PlannedWrite<Row> | undefined {
	if (stateOf(referral) === stateOf(wanted)) return undefined;
	if (lettersOf(referral.status) === 'closed')
		throw new Problem(`The referral is closed, as ${quote(referral.substatus)}`, FINAL);
	if (!['new', 'active'].includes(lettersOf(referral.status)))
		throw new Problem(
			`The referral's status is ${quote(referral.status ?? 'missing')}, and only a new or active one can be answered`,
			'Answer it in Partner Center.',
		);
	const headers = asText(referral.eTag) ? { 'If-Match': asText(referral.eTag) } : {};
	return {
		request: { method: 'PATCH', path, headers, body: patchOf(referral, wanted, reason) },
		isShownBy: (now) => stateOf(now) === stateOf(wanted),
		maySendAgain: (now) => stateOf(now) === stateOf(referral),
		doubt: (last) => ({
			message: last
				? `The referral is still ${quote(stateOf(last))}`
				: 'Partner Center has not confirmed the change of the referral',
			cure: 'Check it in Partner Center, which may ask for more details.',
		}),
	};
}

async function answer(call: Call, referralId: string, wanted: Decision): Promise<Row> {
	const { client, writer } = call;
	const [path, reason] = [referralPath(referralId), call.text('options.statusReason')];
	const read = async (): Promise<Row> => await getReferral(client, referralId);
	const plan = (referral: Row): PlannedWrite<Row> | undefined =>
		changeOf(referral, path, wanted, reason);
	const preview = wanted.status === 'Closed' ? previewNote(call) : undefined;
	const { applied, after } = preview
		? { applied: false, after: await read() }
		: await writer.write({ client, subject: path, wanted, read, plan });
	if (preview && plan(after))
		return { ...after, applied, isPreview: true, effects: [preview, wanted.effect] };

	const lostReason = reason && asText(after.statusReason)?.trim() !== reason;
	const effects = applied
		? [wanted.effect, ...(lostReason ? ['Partner Center did not keep the reason.'] : [])]
		: ['Nothing changes: it is so already.'];
	return { ...after, applied, isPreview: false, effects };
}

const outcomeFields = keepOnly('applied', 'isPreview', 'effects');

export const update: Operation = {
	effect: 'changes',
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
	async *run(call) {
		const referralId = call.id('referralId');
		const outcome = call.requiredChoice('outcome', 'Outcome', ['accept', 'decline', 'won', 'lost']);
		yield await answer(call, referralId, DECISIONS[outcome]);
	},
};
