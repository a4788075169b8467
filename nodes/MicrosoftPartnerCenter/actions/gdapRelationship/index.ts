import { GDAP } from '../../plumbing/api/clouds';
import { defineResource } from '../operation';
import { get } from './get';
import { getAll } from './getAll';
import { invite } from './invite';
import { setAutoExtend } from './setAutoExtend';

export const gdapRelationship = defineResource(
	{
		displayName: 'Operation',
		name: 'operation',
		type: 'options',
		noDataExpression: true,
		displayOptions: { show: { resource: ['gdapRelationship'] } },
		options: [
			{
				name: 'Get',
				value: 'get',
				action: 'Get GDAP relationship',
				description: 'Retrieve one admin relationship',
			},
			{
				name: 'Get Many',
				value: 'getAll',
				action: 'Get many GDAP relationships',
				description: 'List admin relationships, with when each ends and what happens then',
			},
			{
				name: 'Invite',
				value: 'invite',
				action: 'Invite customer to GDAP relationship',
				description:
					'Create an admin relationship, and get the link with which the customer accepts it',
			},
			{
				name: 'Set Auto-Extend',
				value: 'setAutoExtend',
				action: 'Set auto extend of GDAP relationship',
				description: 'Choose whether a relationship extends itself by 180 days when it ends',
			},
		],
		default: 'getAll',
	},
	{ get, getAll, invite, setAutoExtend },
	GDAP,
);
