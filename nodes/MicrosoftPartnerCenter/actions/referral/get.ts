import { getReferral } from '../../domain/reads/referrals';
import { simplifyField } from '../fields';
import type { Operation } from '../operation';
import { referralField } from './fields';
import { simplifyReferral } from './simplify';

export const get: Operation = {
	effect: 'reads',
	fields: [referralField, simplifyField],
	simplify: simplifyReferral,
	async *run(call) {
		yield await getReferral(call.client, call.id('referralId'));
	},
};
