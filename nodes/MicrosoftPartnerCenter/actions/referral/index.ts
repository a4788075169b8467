import { REFERRALS } from '../../plumbing/api/clouds';
import { defineResource } from '../operation';
import { get } from './get';
import { getAll } from './getAll';
import { update } from './update';

export const referral = defineResource(
	{
		displayName: 'Operation',
		name: 'operation',
		type: 'options',
		noDataExpression: true,
		displayOptions: { show: { resource: ['referral'] } },
		options: [
			{ name: 'Get', value: 'get', action: 'Get referral', description: 'Retrieve one referral' },
			{
				name: 'Get Many',
				value: 'getAll',
				action: 'Get many referrals',
				description: 'List your referrals, newest first',
			},
			{
				name: 'Update',
				value: 'update',
				action: 'Update referral',
				description: 'Accept or decline a referral, or close it as won or lost',
			},
		],
		default: 'getAll',
	},
	{ get, getAll, update },
	REFERRALS,
);
