import { getReferral } from '../../resources/referrals';
import { simplifyField } from '../fields';
import type { Operation } from '../operation';
import { simplifyReferral } from './simplify';

export const get: Operation = {
	fields: [
		{
			displayName: 'Referral ID',
			name: 'referralId',
			type: 'string',
			default: '',
			required: true,
			description: "The trigger gives it as 'referralId'",
		},
		simplifyField,
	],
	simplify: simplifyReferral,
	async *run(call) {
		yield await getReferral(call.client, call.id('referralId'));
	},
};
