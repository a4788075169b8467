import { defineResource, type Operation } from '../operation';
import { create } from './create';
import { diagnose } from './diagnose';
import { switchesOff } from './diagnose/otherCredentials';
import { get } from './get';
import { getEventTypes } from './getEventTypes';
import { update } from './update';

function withMainCredentialOnly(operation: Operation): Operation {
	return { ...operation, fields: [...operation.fields, ...switchesOff] };
}

export const registration = defineResource(
	{
		displayName: 'Operation',
		name: 'operation',
		type: 'options',
		noDataExpression: true,
		displayOptions: { show: { resource: ['registration'] } },
		options: [
			{
				name: 'Create',
				value: 'create',
				action: 'Create webhook registration',
				description: 'Register a URL of your own. The trigger does this by itself.',
			},
			{
				name: 'Diagnose',
				value: 'diagnose',
				action: 'Diagnose connection',
				description:
					'Check the sign-in, the registration and the signer. It changes nothing, and its output is safe to share.',
			},
			{
				name: 'Get',
				value: 'get',
				action: 'Get webhook registration',
				description: 'See the registered URL, its events and the triggers that share it',
			},
			{
				name: 'Get Event Types',
				value: 'getEventTypes',
				action: 'Get webhook event types',
				description: 'List the events that can be registered',
			},
			{
				name: 'Update',
				value: 'update',
				action: 'Update webhook registration',
				description: 'Change the registered URL or events',
			},
		],
		default: 'get',
	},
	{
		create: withMainCredentialOnly(create),
		diagnose,
		get: withMainCredentialOnly(get),
		getEventTypes: withMainCredentialOnly(getEventTypes),
		update: withMainCredentialOnly(update),
	},
);
