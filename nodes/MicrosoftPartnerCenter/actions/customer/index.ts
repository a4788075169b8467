import { defineResource } from '../operation';
import { get } from './get';
import { getAll } from './getAll';
import { getInvitationLink } from './getInvitationLink';
import { search } from './search';

export const customer = defineResource(
	{
		displayName: 'Operation',
		name: 'operation',
		type: 'options',
		noDataExpression: true,
		displayOptions: { show: { resource: ['customer'] } },
		options: [
			{ name: 'Get', value: 'get', action: 'Get customer', description: 'Retrieve one customer' },
			{
				name: 'Get Invitation Link',
				value: 'getInvitationLink',
				action: 'Get customer invitation link',
				description: 'Retrieve the link by which a customer accepts you as its reseller',
			},
			{
				name: 'Get Many',
				value: 'getAll',
				action: 'Get many customers',
				description: 'List your customers',
			},
			{
				name: 'Search',
				value: 'search',
				action: 'Search customers',
				description: 'Find customers by the start of their name or domain',
			},
		],
		default: 'getAll',
	},
	{ get, getAll, getInvitationLink, search },
);
